% Witness: Carol's, Bob's and Alice's signatures, with 0 for the absent one
% A 0 that is skipped costs less than a 0x that is checked.
% With a third signature allowed, a relayer could drop one.
tx_hash >r
dup if r@ Alice verify_sig then
swap dup if r@ Bob verify_sig then +
swap dup if r@ Carol verify_sig then +
2 ==2
