% Witness: a signature, its key
dup hash AliceHash ==2 if tx_hash swap verify_sig else fail then
