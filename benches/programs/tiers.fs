( Fees in four tiers, on 400,000 pseudo-random amounts )
1 Seed !  0 Fees !
400000 begin
  Seed @ 1664525 * 1013904223 + dup Seed ! 65536 /
  dup 10000 < if drop 5 else
  dup 30000 < if 100 / else
  dup 50000 < if 200 / 50 + else drop 300 then then then
  Fees +!
  1 - dup not
until drop
Fees @
