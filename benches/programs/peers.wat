;; The same algorithms as the Forth programs, for wasmi.
(module
  (memory 4)
  (func (export "lcg") (result i64) (local $x i32) (local $n i32)
    (local.set $x (i32.const 1))
    (local.set $n (i32.const 1000000))
    (loop $again
      (local.set $x (i32.add (i32.mul (local.get $x) (i32.const 1664525)) (i32.const 1013904223)))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $x)))

  (func $fib (param $n i32) (result i32)
    (if (result i32) (i32.lt_u (local.get $n) (i32.const 2))
      (then (local.get $n))
      (else (i32.add (call $fib (i32.sub (local.get $n) (i32.const 1)))
                     (call $fib (i32.sub (local.get $n) (i32.const 2)))))))
  (func (export "fib") (result i64) (i64.extend_i32_u (call $fib (i32.const 25))))

  (func (export "collatz") (result i64) (local $steps i32) (local $start i32) (local $x i32)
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
    (i64.extend_i32_u (local.get $steps)))

  (func (export "squares") (result i64) (local $sum i64) (local $n i32) (local $wide i64)
    (local.set $n (i32.const 1000000))
    (loop $again
      (local.set $wide (i64.extend_i32_u (local.get $n)))
      (local.set $sum (i64.add (i64.mul (local.get $wide) (local.get $wide)) (local.get $sum)))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (local.get $sum))

  (func $gcd (param $a i32) (param $b i32) (result i32) (local $rest i32)
    (block $done (loop $step
      (br_if $done (i32.eqz (local.get $b)))
      (local.set $rest (i32.rem_u (local.get $a) (local.get $b)))
      (local.set $a (local.get $b))
      (local.set $b (local.get $rest))
      (br $step)))
    (local.get $a))
  (func (export "gcd") (result i64) (local $sum i32) (local $n i32)
    (local.set $n (i32.const 100000))
    (loop $again
      (local.set $sum (i32.add (local.get $sum) (call $gcd (local.get $n) (i32.const 720720))))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $sum)))

  (func (export "sieve") (result i64) (local $count i32) (local $n i32) (local $multiple i32)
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
