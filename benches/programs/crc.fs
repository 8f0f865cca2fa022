( The CRC-32 of 80,000 bytes, bit by bit )
4294967295 80000
begin
  dup >r 255 band bxor
  8 begin
    swap dup 1 band if 2 / 3988292384 bxor else 2 / then
    swap 1 - dup not
  until drop
  r> 1 - dup not
until drop
