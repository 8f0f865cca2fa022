//! Ed25519 under ZIP-215, singly and in batches.
//!
//! The equations are written out here because ed25519-dalek's `verify` is cofactorless: it refuses
//! signatures that a batch may accept, and that would split a chain.

use alloc::{collections::BTreeMap, vec::Vec};

use curve25519_dalek::{
    EdwardsPoint, Scalar, constants::ED25519_BASEPOINT_POINT, edwards::CompressedEdwardsY,
    traits::VartimeMultiscalarMul,
};
use sha2::{Digest, Sha256, Sha512};

/// A signature with its key and the hash of its data, before any work on the curve.
pub(crate) struct Claim {
    r: [u8; 32],
    s: Scalar,
    pub(crate) key: [u8; 32],
    data_length: u64,
    /// SHA-512 of R, key and data. Points are hashed as they were given, canonical or not.
    challenge: [u8; 64],
}

impl Claim {
    /// `None` if a length is wrong, or S is not below the group order.
    pub(crate) fn new(signature: &[u8], data: &[u8], key: &[u8]) -> Option<Self> {
        let (r, s) = signature.split_first_chunk::<32>()?;
        let s = Scalar::from_canonical_bytes(s.try_into().ok()?).into_option()?;
        let key: [u8; 32] = key.try_into().ok()?;
        let challenge = Sha512::new().chain_update(r).chain_update(key).chain_update(data).finalize().into();
        Some(Self { r: *r, s, key, data_length: data.len() as u64, challenge })
    }

    /// A hash of signature, data and key. Only the data's length can vary. The challenge stands for
    /// R, key and data, so that long data is not hashed twice.
    pub(crate) fn fingerprint(&self) -> [u8; 32] {
        let hash = Sha256::new().chain_update(self.challenge).chain_update(self.s.as_bytes());
        hash.chain_update(self.data_length.to_be_bytes()).finalize().into()
    }

    /// `None` if R or the key is not on the curve. If `earlier` has the same key, its point is reused.
    pub(crate) fn equation(self, earlier: Option<&Equation>) -> Option<Equation> {
        let a = match earlier {
            Some(earlier) if earlier.claim.key == self.key => earlier.a,
            _ => CompressedEdwardsY(self.key).decompress()?,
        };
        let r = CompressedEdwardsY(self.r).decompress()?;
        Some(Equation { r, k: Scalar::from_bytes_mod_order_wide(&self.challenge), a, claim: self })
    }
}

/// The terms of `[8]([s]B - R - [k]A) = 0`.
pub(crate) struct Equation {
    pub(crate) claim: Claim,
    r: EdwardsPoint,
    k: Scalar,
    a: EdwardsPoint,
}

impl Equation {
    pub(crate) fn holds(&self) -> bool {
        let expected_r = EdwardsPoint::vartime_double_scalar_mul_basepoint(&self.k, &-self.a, &self.claim.s);
        (expected_r - self.r).is_small_order()
    }
}

/// Whether all of `equations` hold, by one sum in which each has a weight of 128 bits.
///
/// Errors could cancel only for a sender who knew the weights before choosing the signatures, and
/// the weights come from a hash of all the signatures.
pub(crate) fn all_hold(equations: &[Equation]) -> bool {
    let mut transcript = Sha256::new_with_prefix(b"tollscript ed25519 batch");
    for equation in equations {
        transcript.update(equation.claim.fingerprint());
    }
    let seed = transcript.finalize();

    let mut scalars: Vec<Scalar> = Vec::with_capacity(2 * equations.len() + 1);
    let mut points: Vec<&EdwardsPoint> = Vec::with_capacity(2 * equations.len() + 1);
    let mut term_of_key: BTreeMap<&[u8; 32], usize> = BTreeMap::new();
    let mut base_scalar = Scalar::ZERO;
    for (position, equation) in (0u64..).zip(equations) {
        let mut weight: [u8; 32] =
            Sha256::new_with_prefix(seed).chain_update(position.to_be_bytes()).finalize().into();
        weight[16..].fill(0);
        let weight = Scalar::from_bytes_mod_order(weight);

        base_scalar -= weight * equation.claim.s;
        scalars.push(weight);
        points.push(&equation.r);
        let term = *term_of_key.entry(&equation.claim.key).or_insert_with(|| {
            scalars.push(Scalar::ZERO);
            points.push(&equation.a);
            points.len() - 1
        });
        scalars[term] += weight * equation.k;
    }
    scalars.push(base_scalar);
    points.push(&ED25519_BASEPOINT_POINT);
    EdwardsPoint::vartime_multiscalar_mul(scalars, points).is_small_order()
}

/// Checks an Ed25519 signature by the rules of ZIP-215, under which single and batched checks
/// agree. Anyone can sign for a key of small order.
pub fn verify_ed25519(signature: &[u8], data: &[u8], key: &[u8]) -> bool {
    Claim::new(signature, data, key)
        .and_then(|claim| claim.equation(None))
        .is_some_and(|equation| equation.holds())
}
