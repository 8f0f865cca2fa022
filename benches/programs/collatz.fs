( The Collatz steps of every start from 30,000 down: nested loops and a branch that is hard to predict )
0 30000
begin
  dup >r
  begin dup 1 > while
    dup 1 band if 3 * 1 + else 2 / then
    swap 1 + swap
  repeat
  drop r> 1 - dup not
until drop
