(module
  (func (export "run") (result i64) (local $x i32) (local $n i32)
    (local.set $x (i32.const 1))
    (local.set $n (i32.const 1000000))
    (loop $again
      (local.set $x (i32.add (i32.mul (local.get $x) (i32.const 1664525)) (i32.const 1013904223)))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $x))))
