% Pay to key: the owner signs. The address of this script is what `tollscript address` gives for her key.
% Witness: signature

% Test values, whose secrets are public. Replace each, here or with --define.
macro Alice 0xae3d51fcfe7e4227dfbc200c78cbd316ef17bb139b5e4f0996e8cc6aaa141b2a ;

tx_hash Alice verify_sig
