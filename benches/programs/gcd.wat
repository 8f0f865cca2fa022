(module
  (func $gcd (param $a i32) (param $b i32) (result i32) (local $rest i32)
    (block $done (loop $step
      (br_if $done (i32.eqz (local.get $b)))
      (local.set $rest (i32.rem_u (local.get $a) (local.get $b)))
      (local.set $a (local.get $b))
      (local.set $b (local.get $rest))
      (br $step)))
    (local.get $a))
  (func (export "run") (result i64) (local $sum i32) (local $n i32)
    (local.set $n (i32.const 100000))
    (loop $again
      (local.set $sum (i32.add (local.get $sum) (call $gcd (local.get $n) (i32.const 720720))))
      (br_if $again (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
    (i64.extend_i32_u (local.get $sum))))
