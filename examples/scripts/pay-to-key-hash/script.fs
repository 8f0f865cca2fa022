% Pay to key hash: the owner's key stays unknown until the coin is spent.
% Witness: signature key

% Test values, whose secrets are public. Replace each, here or with --define.
macro KeyHash 0xbc5ccfebd801c161a63760728db1d9adfab3eaa5627e9aaae6bc201ff4717d18 ;

dup hash KeyHash ==2 or_die   ( signature key )
tx_hash swap verify_sig
