//! What a witness needs: keys, signatures and Merkle proofs for the default [`Context`](crate::Context).

mod key;
mod merkle;

pub use key::{Key, KeyError};
pub use merkle::MerkleTree;
