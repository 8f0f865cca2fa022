(module
  (memory 4)
  (func (export "run") (result i64) (local $count i32) (local $n i32) (local $multiple i32)
    (memory.fill (i32.const 0) (i32.const 0) (i32.const 200000))
    (local.set $n (i32.const 2))
    (loop $numbers
      (if (i32.eqz (i32.load8_u (local.get $n)))
        (then
          (local.set $count (i32.add (local.get $count) (i32.const 1)))
          (local.set $multiple (local.get $n))
          (block $done (loop $mark
            (local.set $multiple (i32.add (local.get $multiple) (local.get $n)))
            (br_if $done (i32.ge_u (local.get $multiple) (i32.const 200000)))
            (i32.store8 (local.get $multiple) (i32.const 1))
            (br $mark)))))
      (br_if $numbers (i32.lt_u (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const 200000))))
    (i64.extend_i32_u (local.get $count))))
