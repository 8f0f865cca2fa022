( The primes below 200,000, with a variable slot for each number )
0 2
begin
  dup @ is_list swap drop if
    swap 1 + swap
    dup >r dup
    begin r@ + dup 200000 < while 1 over ! repeat
    drop r> drop
  then
  1 + dup 199999 >
until drop
