% Witness: Carol's, Bob's and Alice's signatures, with 0 for the absent one, and 0
%      or: Dave's signature, 1
% No key stands on both paths, so the signatures need not cover the path.
include standard.fs

dup 1 > if fail then
if
  min_age 50000 < if fail then
  tx_hash Dave verify_sig
else
  tx_hash >r
  dup if r@ Alice verify_sig then
  swap dup if r@ Bob verify_sig then +
  swap dup if r@ Carol verify_sig then +
  2 ==2
then
