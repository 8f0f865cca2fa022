% Channel close: locks Alice's share when she closes a channel alone, in one of its states.
% To move on to a new state she gives Bob this state's revocation secret. If she then closes in this
% one after all, he can take her share while she waits.
% Witness: Bob's signature, the secret, 1
%      or: Alice's signature, 0

include standard.fs

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice      0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Bob        0xb1e6c17757c5c2c298995d60a33fa88e45bd3517d390cd2ca0fd66b7c188bfd9 ;
macro Revocation 0xdfa2148c221eacea3426d41509034f9239b1335bea84008c7a4f45f5b2b0614d ;
macro Delay      144 ;

if
  hash Revocation ==2 or_die
  tx_hash Bob verify_sig
else
  % The wait counts from the close that made this coin, which Alice cannot date back.
  min_age Delay >= or_die
  tx_hash Alice verify_sig
then
