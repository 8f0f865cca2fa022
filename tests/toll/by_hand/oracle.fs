% Witness: Alice's signature, Carol's over "yes", 0
%      or: Bob's signature, Carol's over "no", 1
dup 1 > if fail then
if Bob ." no" else Alice ." yes" then   ( signature attestation winner answer )
rot swap Carol verify_sig if tx_hash swap verify_sig else fail then
