% Witness: include everyday, Alice's signature, 0
%      or: include recovery, Bob's signature, 1
include standard.fs

hidden : everyday  tx_hash Alice verify_sig ;
hidden : recovery  min_height 1000 < if fail then  tx_hash Bob verify_sig ;

dup 1 > if fail then
if recovery else everyday then call
