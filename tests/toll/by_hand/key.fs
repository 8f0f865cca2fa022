% Witness: Alice's signature
tx_hash Alice verify_sig
