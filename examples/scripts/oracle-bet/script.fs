% Oracle bet: Alice wins if the chain's oracle answers yes, and Bob if it answers no.
% A leaf of the oracle's tree is a question's 32-byte id and then its final answer, an int.
% That tree is no part of the standard transaction: the chain must supply its root.
% Witness: the winner's signature, a proof of the answer, the answer (1 or 0), 1
%      or: Alice's and Bob's signatures, 0, to settle a question that gets no such answer

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice    0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Bob      0xb1e6c17757c5c2c298995d60a33fa88e45bd3517d390cd2ca0fd66b7c188bfd9 ;
macro Question 0x52b42496168e5152d4b9fb1016d2979eb7415b52636761e4d8825673344e442e ;

if
  % The script builds the leaf itself, so that no other question or answer can stand in.
  if Alice 1 else Bob 0 then          ( signature proof winner answer )
  swap >r Question swap ++            ( signature proof leaf )
  oracle tuck verify_merkle or_die drop
  tx_hash r> verify_sig
else
  tx_hash Bob verify_sig or_die
  tx_hash Alice verify_sig
then
