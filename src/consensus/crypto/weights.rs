//! The weights of a batch's sum.
//!
//! A batch multiplies each signature's equation by a weight and checks the sum. The errors of
//! invalid signatures could cancel only for a sender who knew the weights before choosing the
//! signatures. Consensus code has no randomness, so the weights come from a hash of the whole
//! batch: a sender who changes anything gets new ones, and succeeds once in 2^128 tries.

use sha2::{Digest, Sha256};

/// Endless weights of 128 bits. `transcript` must have hashed all that the equations depend on.
pub(super) fn weights(transcript: Sha256) -> impl Iterator<Item = u128> {
    let seed = transcript.finalize();
    (0u64..).map(move |position| {
        let hash = Sha256::new_with_prefix(seed).chain_update(position.to_be_bytes());
        let mut weight = [0; 16];
        weight.copy_from_slice(&hash.finalize()[..16]);
        u128::from_le_bytes(weight)
    })
}
