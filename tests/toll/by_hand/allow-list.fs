% Witness: a signature, the proof of its key, that key
Root tuck verify_merkle if tx_hash swap verify_sig else fail then
