% The key has small order, so anyone can sign for it: R = 0x01 and 31 zeros, S = 0.

tx_hash 0x0000000000000000000000000000000000000000000000000000000000000000 verify_sig
