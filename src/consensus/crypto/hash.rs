//! The one hash of the rules.

use sha2::{Digest, Sha256};

/// SHA-256: what `hash` computes, and what makes function ids and default addresses.
#[inline]
pub fn sha256(bytes: &[u8]) -> [u8; 32] {
    // With the length known, padding a digest or a key takes a few fixed moves.
    match <&[u8; 32]>::try_from(bytes) {
        Ok(digest) => Sha256::new().chain_update(digest).finalize().into(),
        Err(_) => Sha256::digest(bytes).into(),
    }
}
