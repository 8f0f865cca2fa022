(module
  (func $is_prime (param $n i32) (result i32) (local $divisor i32)
    (local.set $divisor (i32.const 2))
    (block $done (loop $try
      (br_if $done (i32.gt_u (i32.mul (local.get $divisor) (local.get $divisor)) (local.get $n)))
      (if (i32.eqz (i32.rem_u (local.get $n) (local.get $divisor))) (then (return (i32.const 0))))
      (local.set $divisor (i32.add (local.get $divisor) (i32.const 1)))
      (br $try)))
    (i32.const 1))
  (func (export "run") (result i64) (local $count i32) (local $n i32)
    (local.set $n (i32.const 2))
    (loop $numbers
      (local.set $count (i32.add (call $is_prime (local.get $n)) (local.get $count)))
      (br_if $numbers (i32.ne (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const 60000))))
    (i64.extend_i32_u (local.get $count))))
