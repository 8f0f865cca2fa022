( How many of 100,000 numbers of nine digits pass Luhn's check )
0 Valid !
100000 begin
  dup 7919 * 100000000 + Rest !  0 Sum !  0 Doubled !
  begin
    Rest @ 10 rem
    Doubled @ if 2 * dup 9 > if 9 - then then
    Sum +!
    Doubled @ not Doubled !
    Rest @ 10 / dup Rest ! not
  until
  Sum @ 10 rem not if 1 Valid +! then
  1 - dup not
until drop
Valid @
