(module
  (func (export "run") (result i64)
    (local $sum i32) (local $n i32) (local $square i32) (local $low i32) (local $high i32) (local $middle i32)
    (local.set $n (i32.const 30000))
    (loop $numbers
      (local.set $square (i32.mul (local.get $n) (i32.const 100003)))
      (local.set $low (i32.const 0))
      (local.set $high (i32.const 65536))
      (block $done (loop $halve
        (br_if $done (i32.le_u (i32.sub (local.get $high) (local.get $low)) (i32.const 1)))
        (local.set $middle (i32.shr_u (i32.add (local.get $low) (local.get $high)) (i32.const 1)))
        (if (i32.gt_u (i32.mul (local.get $middle) (local.get $middle)) (local.get $square))
          (then (local.set $high (local.get $middle)))
          (else (local.set $low (local.get $middle))))
        (br $halve)))
      (local.set $sum (i32.add (local.get $sum) (local.get $low)))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $sum))))
