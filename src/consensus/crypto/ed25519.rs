//! Ed25519 under ZIP-215.
//!
//! The equation is written out here because ed25519-dalek's `verify` is cofactorless: it refuses
//! signatures that a batch may accept, and that would split a chain.

use curve25519_dalek::{EdwardsPoint, Scalar, edwards::CompressedEdwardsY};
use sha2::{Digest, Sha512};

/// The terms of `[8]([s]B - R - [k]A) = 0`.
pub(crate) struct Equation {
    pub(crate) s: Scalar,
    pub(crate) r: EdwardsPoint,
    pub(crate) k: Scalar,
    pub(crate) a: EdwardsPoint,
}

impl Equation {
    /// `None` if a length is wrong, S is not below the group order, or a point is not on the
    /// curve. A point's encoding need not be canonical, and is hashed as it was given.
    pub(crate) fn parse(signature: &[u8], data: &[u8], key: &[u8]) -> Option<Self> {
        let (r_bytes, s_bytes) = signature.split_first_chunk::<32>()?;
        let s = Scalar::from_canonical_bytes(s_bytes.try_into().ok()?).into_option()?;
        let a = CompressedEdwardsY(key.try_into().ok()?).decompress()?;
        let r = CompressedEdwardsY(*r_bytes).decompress()?;
        let challenge = Sha512::new().chain_update(r_bytes).chain_update(key).chain_update(data);
        Some(Self { s, r, k: Scalar::from_bytes_mod_order_wide(&challenge.finalize().into()), a })
    }

    pub(crate) fn holds(&self) -> bool {
        let expected_r = EdwardsPoint::vartime_double_scalar_mul_basepoint(&self.k, &-self.a, &self.s);
        (expected_r - self.r).is_small_order()
    }
}

/// Checks an Ed25519 signature by the rules of ZIP-215, under which single and batched checks
/// agree. Anyone can sign for a key of small order.
pub fn verify_ed25519(signature: &[u8], data: &[u8], key: &[u8]) -> bool {
    Equation::parse(signature, data, key).is_some_and(|equation| equation.holds())
}
