//! What a witness needs: keys, signatures and Merkle proofs for the default [`Context`](crate::Context).

mod key;
mod leaves;
mod merkle;

pub use key::{Key, KeyError};
#[doc(hidden)]
pub use leaves::doubtful_leaves;
pub use merkle::MerkleTree;
