( The sum of 30,000 square roots, each found by bisection )
0 30000
begin
  dup 100003 * Square !  0 Low !  65536 High !
  begin High @ Low @ - 1 > while
    Low @ High @ + 2 /
    dup dup * Square @ > if High ! else Low ! then
  repeat
  swap Low @ + swap
  1 - dup not
until drop
