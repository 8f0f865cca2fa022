(module
  (func (export "run") (result i64)
    (local $x i64) (local $y i64) (local $in i64) (local $net i64) (local $out i64) (local $n i32)
    (local.set $x (i64.const 1000000000))
    (local.set $y (i64.const 2000000000))
    (local.set $n (i32.const 300000))
    (loop $numbers
      (local.set $in (i64.extend_i32_u (i32.add (i32.rem_u (local.get $n) (i32.const 1000)) (i32.const 1000))))
      (local.set $net (i64.mul (local.get $in) (i64.const 997)))
      (local.set $out
        (i64.div_s (i64.mul (local.get $net) (local.get $y)) (i64.add (i64.mul (local.get $x) (i64.const 1000)) (local.get $net))))
      (i64.add (local.get $x) (local.get $in))
      (local.set $x (i64.sub (local.get $y) (local.get $out)))
      (local.set $y)
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.add (local.get $x) (local.get $y))))
