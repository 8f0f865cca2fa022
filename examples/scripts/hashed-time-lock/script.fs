% Hashed time lock: Bob takes the coin by showing a secret, or Alice takes it back after a deadline.
% Witness: Bob's signature, the secret, 1
%      or: Alice's signature, 0
% Bob's way stays open after the deadline, so Alice should not delay.

include standard.fs

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice    0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Bob      0xb1e6c17757c5c2c298995d60a33fa88e45bd3517d390cd2ca0fd66b7c188bfd9 ;
macro Lock     0x79612844f81b92b97b03a2c757b07bfb130a03a07201aa639d1de7bd2dbc5c33 ;
macro Deadline 1000 ;

if
  % In a swap, a secret of another size might be refused by the other chain.
  length 32 ==2 or_die
  hash Lock ==2 or_die
  % Anyone can copy a secret once it is shown, so it needs a signature too.
  tx_hash Bob verify_sig
else
  min_height Deadline > or_die
  tx_hash Alice verify_sig
then
