% Two of three: any two of Alice, Bob and Carol sign.
% Witness: Alice's, Bob's and Carol's signatures, with 0x for one who is absent.
% Each signature meets one key only, so nobody counts twice. The three keys must differ.

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice 0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;
macro Bob   0xb1e6c17757c5c2c298995d60a33fa88e45bd3517d390cd2ca0fd66b7c188bfd9 ;
macro Carol 0x15a31de35c4b9c71c49d56867f3b9980cb58aa862c7dfa169add2581a27fe593 ;

tx_hash Carol verify_sig          ( alice bob count )
swap tx_hash Bob verify_sig +     ( alice count )
swap tx_hash Alice verify_sig +   ( count )
1 >
