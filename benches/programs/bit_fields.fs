( The set bits of 300,000 scrambled numbers, added up in fields of 2, 4 and 8 bits )
0 300000
begin
  dup >r 2246822519 *
  dup 2 / 1431655765 band -
  dup 858993459 band swap 4 / 858993459 band +
  dup 16 / + 252645135 band
  16843009 * 16777216 /
  + r> 1 - dup not
until drop
