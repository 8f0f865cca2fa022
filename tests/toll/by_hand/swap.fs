% Witness: Alice's signature, the secret, 0
%      or: Bob's signature, 1
include standard.fs

dup 1 > if fail then
if
  min_height 1000 < if fail then
  Bob
else
  length 32 ==2  swap hash Lock ==2  * if Alice else fail then
then
tx_hash swap verify_sig
