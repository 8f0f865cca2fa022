//! Ed25519 under ZIP-215, singly and in batches.
//!
//! The equations are written out here because ed25519-dalek's `verify` is cofactorless: it refuses
//! signatures that a batch may accept, and that would split a chain.

mod batch;
mod equation;
mod half_size;
mod wide;

pub(super) use batch::check_batch;
pub(super) use equation::Equation;
use equation::decode_point;

use super::signature::{KeyFault, SignatureScheme, Signed};

/// Checks an Ed25519 signature by the rules of ZIP-215, under which single and batched checks
/// agree. Anyone can sign for a key of small order.
pub fn verify_ed25519(signature: &[u8], data: &[u8], key: &[u8]) -> bool {
    Ed25519.verify(Signed::new(signature, data, key))
}

pub(super) struct Ed25519;

impl SignatureScheme for Ed25519 {
    fn name(&self) -> &'static str {
        "ed25519"
    }

    fn verify(&self, signed: Signed<'_>) -> bool {
        let Some(key) = decode_point(signed.key) else {
            return false;
        };
        Equation::new(signed, key).is_some_and(|equation| equation.holds())
    }

    fn signature_bytes(&self) -> Option<usize> {
        Some(64)
    }

    fn key_bytes(&self) -> Option<usize> {
        Some(32)
    }

    fn smallest_batch(&self) -> Option<usize> {
        Some(3)
    }

    fn verify_batch(&self, batch: &[Signed<'_>]) -> bool {
        check_batch(batch).is_ok()
    }

    fn check_key(&self, key: &[u8]) -> Result<(), KeyFault> {
        match decode_point(key) {
            None => Err(KeyFault::Invalid),
            Some(point) if point.is_small_order() => Err(KeyFault::Weak),
            Some(_) => Ok(()),
        }
    }

    #[cfg(feature = "fuzzing")]
    fn test_signature(&self, signer: u8, data: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
        use ed25519_dalek::{Signer, SigningKey};

        let key = SigningKey::from_bytes(&[signer; 32]);
        let signature = key.sign(data).to_bytes();
        Some((signature.into(), key.verifying_key().to_bytes().into()))
    }
}
