(module
  (func (export "run") (result i64) (local $crc i32) (local $n i32) (local $bits i32)
    (local.set $crc (i32.const 4294967295))
    (local.set $n (i32.const 80000))
    (loop $numbers
      (local.set $crc (i32.xor (local.get $crc) (i32.and (local.get $n) (i32.const 255))))
      (local.set $bits (i32.const 8))
      (loop $bit
        (if (i32.and (local.get $crc) (i32.const 1))
          (then (local.set $crc (i32.xor (i32.shr_u (local.get $crc) (i32.const 1)) (i32.const 3988292384))))
          (else (local.set $crc (i32.shr_u (local.get $crc) (i32.const 1)))))
        (br_if $bit (local.tee $bits (i32.sub (local.get $bits) (i32.const 1)))))
      (br_if $numbers (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $crc))))
