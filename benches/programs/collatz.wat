(module
  (func (export "run") (result i64) (local $steps i32) (local $start i32) (local $x i32)
    (local.set $start (i32.const 30000))
    (loop $starts
      (local.set $x (local.get $start))
      (block $done (loop $step
        (br_if $done (i32.le_u (local.get $x) (i32.const 1)))
        (if (i32.and (local.get $x) (i32.const 1))
          (then (local.set $x (i32.add (i32.mul (local.get $x) (i32.const 3)) (i32.const 1))))
          (else (local.set $x (i32.div_u (local.get $x) (i32.const 2)))))
        (local.set $steps (i32.add (local.get $steps) (i32.const 1)))
        (br $step)))
      (br_if $starts (local.tee $start (i32.sub (local.get $start) (i32.const 1)))))
    (i64.extend_i32_u (local.get $steps))))
