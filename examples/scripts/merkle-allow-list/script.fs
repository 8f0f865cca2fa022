% Merkle allow-list: any key on a list signs. The script holds only the list's root.
% Witness: signature proof key

% Test values, whose secrets are public. Replace each, here or with --define.
% `tollscript merkle members.txt` prints this root.
macro Members 0x8dbad3616e0cea41d5d74a338b8414ef4fdcfd0b8ddda5d3a51019927e5db63d ;

Members tuck verify_merkle or_die   ( signature key )
% A proof is public, so it is the signature that shows who spends.
tx_hash swap verify_sig
