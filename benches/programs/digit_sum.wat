(module
  (func (export "run") (result i64) (local $sum i32) (local $n i32) (local $rest i32)
    (local.set $n (i32.const 200000))
    (loop $numbers
      (local.set $rest (local.get $n))
      (loop $digits
        (local.set $sum (i32.add (i32.rem_u (local.get $rest) (i32.const 10)) (local.get $sum)))
        (br_if $digits (local.tee $rest (i32.div_u (local.get $rest) (i32.const 10)))))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $sum))))
