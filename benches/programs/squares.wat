(module
  (func (export "run") (result i64) (local $sum i64) (local $n i32) (local $wide i64)
    (local.set $n (i32.const 1000000))
    (loop $again
      (local.set $wide (i64.extend_i32_u (local.get $n)))
      (local.set $sum (i64.add (i64.mul (local.get $wide) (local.get $wide)) (local.get $sum)))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $sum)))
