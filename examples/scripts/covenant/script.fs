% Covenant: Alice may take out at most Limit at a time, fee included, and must then wait.
% The rest has to return to this same script, in the output that has this input's index.
% Witness: signature

include standard.fs

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice 0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Limit 5000000000 ;
macro Delay 144 ;

min_age Delay >= or_die

coin_amount long Limit gt64 if
  % No other input has this output, so two such coins cannot both count it as their change.
  paired_output car car drop                  ( change address )
  coin_address ==2 or_die
  coin_amount swap sub64 long Limit gt64 not or_die
then
tx_hash Alice verify_sig
