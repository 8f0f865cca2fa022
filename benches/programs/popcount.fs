( The set bits of 60,000 scrambled numbers, cleared one by one )
0 60000
begin
  dup >r 2654435761 *
  begin dup while dup 1 - band swap 1 + swap repeat
  drop r> 1 - dup not
until drop
