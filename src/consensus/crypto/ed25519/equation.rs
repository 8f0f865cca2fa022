//! The equation of one signature.

use curve25519_dalek::{EdwardsPoint, Scalar, edwards::CompressedEdwardsY, traits::IsIdentity};
use sha2::{Digest, Sha512};

use super::half_size::Fraction;
use crate::consensus::crypto::signature::Signed;

/// ZIP-215 takes every encoding of a point, canonical or not, and so does `decompress`.
pub(super) fn decode_point(bytes: &[u8]) -> Option<EdwardsPoint> {
    CompressedEdwardsY(bytes.try_into().ok()?).decompress()
}

/// `None` unless it is below the group order ℓ. Were s + ℓ taken too, anyone could turn one valid
/// signature into another.
fn decode_scalar(bytes: &[u8]) -> Option<Scalar> {
    let bytes: [u8; 32] = bytes.try_into().ok()?;
    // `from_canonical_bytes` says the same, but takes longer to compare in constant time.
    let reduced = Scalar::from_bytes_mod_order(bytes);
    (*reduced.as_bytes() == bytes).then_some(reduced)
}

/// The terms of `[8]([s]B - R - [k]A) = 0`, where B is the base point, A is the key, the signature
/// is R and s, and k is the challenge. A signature is valid just when this holds.
pub(crate) struct Equation {
    pub(super) s: Scalar,
    pub(super) r: EdwardsPoint,
    pub(super) k: Scalar,
    pub(super) a: EdwardsPoint,
}

impl Equation {
    /// `None` if the signature is not a point and then a number below the group order. `a` is the
    /// decoded key.
    pub(super) fn new(signed: Signed<'_>, a: EdwardsPoint) -> Option<Self> {
        let (r_bytes, s_bytes) = signed.signature.split_first_chunk::<32>()?;
        let s = decode_scalar(s_bytes)?;
        let r = decode_point(r_bytes)?;
        // The points are hashed as they were given, not as they would be encoded again.
        let challenge = Sha512::new()
            .chain_update(r_bytes)
            .chain_update(signed.key)
            .chain_update(signed.data)
            .finalize();
        let k = Scalar::from_bytes_mod_order_wide(&challenge.into());
        Some(Self { s, r, k, a })
    }

    pub(crate) fn holds(&self) -> bool {
        match Fraction::of(&self.k) {
            Some(fraction) => self.holds_at_half_size(&fraction),
            None => self.holds_at_full_size(),
        }
    }

    /// `is_small_order` multiplies by 8 and compares with 0.
    fn holds_at_full_size(&self) -> bool {
        let expected_r =
            EdwardsPoint::vartime_double_scalar_mul_basepoint(&self.k, &-self.a, &self.s);
        (expected_r - self.r).is_small_order()
    }

    /// With k = ±ρ/τ, checks the equation times τ: `[8]([τs]B - [τ]R ∓ [ρ]A) = 0`. The scalars of
    /// R and A then have 128 bits and B has tables, so this takes half the doublings.
    ///
    /// The verdict is the same. After `[8]` every point has the prime order ℓ or is 0. So scalars
    /// count only modulo ℓ, and a factor τ that is not 0 takes no other point to 0.
    fn holds_at_half_size(&self, k: &Fraction) -> bool {
        let (rho, tau) = (k.numerator(), k.denominator());
        // The term is -[ρ]A for k = ρ/τ, and +[ρ]A for k = -ρ/τ.
        let key_term = if k.is_negative() { self.a } else { -self.a };
        let sum = EdwardsPoint::vartime_triple_scalar_mul_basepoint(
            &tau,
            &-self.r,
            &rho,
            &key_term,
            &(tau.as_scalar() * self.s),
        );
        // An honest signer's sum is 0 already, which spares the multiplication by 8.
        sum.is_identity() || sum.is_small_order()
    }
}

#[cfg(test)]
mod tests {
    use curve25519_dalek::constants::EIGHT_TORSION;

    use super::{super::half_size::hard_challenges, *};

    #[test]
    fn s_goes_up_to_the_group_order_less_one() {
        let decodes = |s: [u8; 32]| {
            let signature = [[0; 32], s].concat();
            Equation::new(Signed::new(&signature, &[], &[0; 32]), EIGHT_TORSION[0]).is_some()
        };
        let mut s = (-Scalar::ONE).to_bytes();
        assert!(decodes(s));
        s[0] += 1;
        assert!(!decodes(s));
    }

    /// A real challenge is a hash, so only here can one be chosen.
    #[test]
    fn both_sizes_agree_on_challenges_that_are_hard_to_reduce() {
        let (secret, nonce) = (Scalar::from(7u8).invert(), Scalar::from(11u8).invert());
        let (a, r) = (
            EdwardsPoint::mul_base(&secret),
            EdwardsPoint::mul_base(&nonce),
        );
        for (number, k) in hard_challenges().into_iter().enumerate() {
            let mut equation = Equation {
                s: nonce + k * secret,
                r: r + EIGHT_TORSION[number % 8],
                k,
                a: a + EIGHT_TORSION[number / 8 % 8],
            };
            assert!(equation.holds() && equation.holds_at_full_size(), "{k:?}");
            equation.s += Scalar::ONE;
            assert!(!equation.holds() && !equation.holds_at_full_size(), "{k:?}");
        }
    }
}
