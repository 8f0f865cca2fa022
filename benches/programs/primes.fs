( The primes below 60,000, by trial division in a function )
: is_prime ( n -- flag )
  >r 2
  begin dup dup * r@ > not while
    r@ over rem not if drop 0 jump done then
    1 +
  repeat
  drop 1
  label done r> drop ;
0 2
begin
  dup is_prime call rot + swap
  1 + dup 60000 ==2
until drop
