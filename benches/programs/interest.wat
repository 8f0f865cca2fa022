(module
  (func (export "run") (result i64) (local $total i64) (local $n i32) (local $balance i64) (local $months i32)
    (local.set $n (i32.const 2000))
    (loop $numbers
      (local.set $balance (i64.mul (i64.extend_i32_u (local.get $n)) (i64.const 1000003)))
      (local.set $months (i32.const 240))
      (loop $month
        (local.set $balance
          (i64.sub
            (i64.add (local.get $balance) (i64.div_s (i64.mul (local.get $balance) (i64.const 37)) (i64.const 10000)))
            (i64.const 25)))
        (br_if $month (local.tee $months (i32.sub (local.get $months) (i32.const 1)))))
      (local.set $total (i64.add (local.get $total) (local.get $balance)))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $total)))
