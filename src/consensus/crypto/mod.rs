//! The hash, Merkle proofs, and signature schemes.

#[cfg(feature = "bip340")]
mod bip340;
mod ed25519;
pub(crate) mod hash;
pub(crate) mod merkle;
mod scheme;
mod signature;
mod weights;

pub use ed25519::verify_ed25519;
pub use hash::sha256;
pub use merkle::verify_merkle;
pub use scheme::Scheme;
pub use signature::{KeyFault, SignatureScheme, Signed};
