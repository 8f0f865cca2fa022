(module
  (func (export "run") (result i64) (local $count i32) (local $n i32) (local $bits i32)
    (local.set $n (i32.const 60000))
    (loop $numbers
      (local.set $bits (i32.mul (local.get $n) (i32.const 2654435761)))
      (block $done (loop $clear
        (br_if $done (i32.eqz (local.get $bits)))
        (local.set $bits (i32.and (local.get $bits) (i32.sub (local.get $bits) (i32.const 1))))
        (local.set $count (i32.add (local.get $count) (i32.const 1)))
        (br $clear)))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $count))))
