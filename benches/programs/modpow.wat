(module
  (func $power (param $base i64) (param $exponent i32) (result i64) (local $result i64)
    (local.set $result (i64.const 1))
    (block $done (loop $bits
      (br_if $done (i32.eqz (local.get $exponent)))
      (if (i32.and (local.get $exponent) (i32.const 1))
        (then (local.set $result (i64.rem_s (i64.mul (local.get $base) (local.get $result)) (i64.const 1000000007)))))
      (local.set $base (i64.rem_s (i64.mul (local.get $base) (local.get $base)) (i64.const 1000000007)))
      (local.set $exponent (i32.shr_u (local.get $exponent) (i32.const 1)))
      (br $bits)))
    (local.get $result))
  (func (export "run") (result i64) (local $sum i64) (local $n i32)
    (local.set $n (i32.const 20000))
    (loop $numbers
      (local.set $sum (i64.add (call $power (i64.extend_i32_u (local.get $n)) (i32.const 1000003)) (local.get $sum)))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $sum)))
