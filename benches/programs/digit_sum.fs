( The sum of the decimal digits of every number up to 200,000 )
0 200000
begin
  dup >r
  begin dup 10 rem rot + swap 10 / dup not until
  drop r> 1 - dup not
until drop
