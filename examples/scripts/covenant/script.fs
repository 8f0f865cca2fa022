% Covenant: Alice may take out at most Limit at a time, fee included, and must then wait.
% The rest has to return to this same script.
% Witness: signature

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice 0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Limit 5000000000 ;
macro Delay 144 ;

% The chain numbers its transaction fields. These are this example's.
macro coin_height    0 tx_field ;   % int: when the coin being spent was made
macro coin_amount    1 tx_field ;   % long
macro coin_address   2 tx_field ;
macro input_count    3 tx_field ;   % int
macro change_amount  4 tx_field ;   % long: the first output
macro change_address 5 tx_field ;

% Else two such coins could both count one output as their change.
input_count 1 ==2 or_die
height widen coin_height widen sub64 Delay widen gt64 or_die

coin_amount long Limit gt64 if
  change_address coin_address ==2 or_die
  coin_amount change_amount sub64 long Limit gt64 not or_die
then
tx_hash Alice verify_sig
