//! Keys, signatures and Merkle proofs for spenders.
