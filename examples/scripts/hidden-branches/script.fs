% Hidden branches: the script holds two ids, and a spend reveals only the branch that it takes.
% Witness: include everyday, Alice's signature, 1
%      or: include recovery, Bob's signature, 0
% Keep this source: the bytecode cannot give the branches back.

include standard.fs

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice    0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Bob      0xb1e6c17757c5c2c298995d60a33fa88e45bd3517d390cd2ca0fd66b7c188bfd9 ;
macro Deadline 1000 ;
% Random bytes, without which a guess at the branch could be checked against its id.
macro Salt     0x6bf143200fa6e698d1d0747b7f6ef0b9 ;

hidden : everyday ( signature -- flag )
  tx_hash Alice verify_sig ;

hidden : recovery ( signature -- flag )
  Salt drop
  min_height Deadline > or_die
  tx_hash Bob verify_sig ;

% The witness picks between ids that the script has fixed. It never supplies the id itself.
if everyday call else recovery call then
