//! What a spender needs: keys, signatures, Merkle proofs, and a builder of standard transactions.

mod key;
mod leaves;
mod merkle;
mod transaction;

pub use key::{Key, KeyError};
#[doc(hidden)]
pub use leaves::doubtful_leaves;
pub use merkle::MerkleTree;
pub use transaction::{Fee, TransactionBuilder, TransactionError, describe};
