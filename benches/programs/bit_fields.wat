(module
  (func (export "run") (result i64) (local $count i32) (local $n i32) (local $x i32)
    (local.set $n (i32.const 300000))
    (loop $numbers
      (local.set $x (i32.mul (local.get $n) (i32.const 2246822519)))
      (local.set $x (i32.sub (local.get $x) (i32.and (i32.shr_u (local.get $x) (i32.const 1)) (i32.const 1431655765))))
      (local.set $x
        (i32.add (i32.and (local.get $x) (i32.const 858993459)) (i32.and (i32.shr_u (local.get $x) (i32.const 2)) (i32.const 858993459))))
      (local.set $count (i32.add (local.get $count)
        (i32.shr_u
          (i32.mul (i32.and (i32.add (local.get $x) (i32.shr_u (local.get $x) (i32.const 4))) (i32.const 252645135)) (i32.const 16843009))
          (i32.const 24))))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $count))))
