//! Ed25519 under ZIP-215, singly and in batches.
//!
//! The equations are written out here because ed25519-dalek's `verify` is cofactorless: it refuses
//! signatures that a batch may accept, and that would split a chain.

use alloc::{collections::BTreeMap, vec::Vec};
use core::cell::OnceCell;

use curve25519_dalek::{
    EdwardsPoint, Scalar, constants::ED25519_BASEPOINT_POINT, edwards::CompressedEdwardsY,
    traits::VartimeMultiscalarMul,
};
use sha2::{Digest, Sha256, Sha512};

/// Up to this length, hashing data for a fingerprint is quicker than making its challenge.
const SHORT_DATA: usize = 128;

/// Names a signature with its data and key.
pub(crate) type Fingerprint = [u8; 32];

/// A well-formed signature and key, and their data, before any work on the curve.
pub(crate) struct Claim<'a> {
    r: &'a [u8; 32],
    s: &'a [u8; 32],
    pub(crate) key: &'a [u8; 32],
    data: &'a [u8],
    challenge: OnceCell<[u8; 64]>,
}

impl<'a> Claim<'a> {
    /// `None` if a length is wrong, or S is not below the group order.
    pub(crate) fn new(signature: &'a [u8], data: &'a [u8], key: &'a [u8]) -> Option<Self> {
        let (r, s) = signature.split_first_chunk()?;
        let (s, key): (&[u8; 32], &[u8; 32]) = (s.try_into().ok()?, key.try_into().ok()?);
        // The order is just above 2^252, so the top byte nearly always tells.
        let in_range = s[31] < 0x10 || Scalar::from_canonical_bytes(*s).is_some().into();
        in_range.then(|| Self {
            r,
            s,
            key,
            data,
            challenge: OnceCell::new(),
        })
    }

    /// A hash of signature, key, the data's length (the only one that varies) and the data. Long
    /// data is stood for by its challenge, so that it is not hashed twice.
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        let data = if self.data.len() <= SHORT_DATA {
            self.data
        } else {
            self.challenge()
        };
        let hash = Sha256::new()
            .chain_update(self.r)
            .chain_update(self.s)
            .chain_update(self.key);
        hash.chain_update((self.data.len() as u64).to_be_bytes())
            .chain_update(data)
            .finalize()
            .into()
    }

    /// `None` if R or the key is not on the curve. If `earlier` has the same key, its point is reused.
    pub(crate) fn equation(&self, earlier: Option<&Equation>) -> Option<Equation> {
        // This comes first, so that no refusal is much quicker than a fingerprint.
        let k = Scalar::from_bytes_mod_order_wide(self.challenge());
        let s = Scalar::from_bytes_mod_order(*self.s);
        let a = match earlier {
            Some(earlier) if earlier.key == *self.key => earlier.a,
            _ => CompressedEdwardsY(*self.key).decompress()?,
        };
        Some(Equation {
            s,
            r: CompressedEdwardsY(*self.r).decompress()?,
            k,
            a,
            key: *self.key,
        })
    }

    /// What [`Equation::holds`] would say. An honest signer's R is the canonical encoding of
    /// `[s]B - [k]A`, and seeing that is quicker than decoding R and clearing the cofactor.
    pub(crate) fn holds(&self) -> bool {
        let Some(a) = CompressedEdwardsY(*self.key).decompress() else {
            return false;
        };
        let k = Scalar::from_bytes_mod_order_wide(self.challenge());
        let expected_r = expected_r(&Scalar::from_bytes_mod_order(*self.s), &k, &a);
        expected_r.compress().0 == *self.r
            || CompressedEdwardsY(*self.r)
                .decompress()
                .is_some_and(|r| (expected_r - r).is_small_order())
    }

    /// A point's encoding need not be canonical, and is hashed as it was given.
    fn challenge(&self) -> &[u8; 64] {
        self.challenge.get_or_init(|| {
            Sha512::new()
                .chain_update(self.r)
                .chain_update(self.key)
                .chain_update(self.data)
                .finalize()
                .into()
        })
    }
}

/// The terms of `[8]([s]B - R - [k]A) = 0`.
pub(crate) struct Equation {
    s: Scalar,
    r: EdwardsPoint,
    k: Scalar,
    a: EdwardsPoint,
    /// The encoding of A.
    key: [u8; 32],
}

impl Equation {
    pub(crate) fn holds(&self) -> bool {
        (expected_r(&self.s, &self.k, &self.a) - self.r).is_small_order()
    }
}

fn expected_r(s: &Scalar, k: &Scalar, a: &EdwardsPoint) -> EdwardsPoint {
    EdwardsPoint::vartime_double_scalar_mul_basepoint(k, &-a, s)
}

/// Whether all of `equations` hold, by one sum in which each has a weight of 128 bits.
///
/// Errors could cancel only for a sender who knew the weights before choosing the signatures, and
/// the weights come from a hash of all the signatures.
pub(crate) fn all_hold(equations: &[Equation]) -> bool {
    let mut transcript = Sha256::new_with_prefix(b"tollscript ed25519 batch");
    for equation in equations {
        // k is a hash of R, key and data.
        transcript.update(equation.k.as_bytes());
        transcript.update(equation.s.as_bytes());
    }
    let seed = transcript.finalize();

    let mut scalars: Vec<Scalar> = Vec::with_capacity(2 * equations.len() + 1);
    let mut points: Vec<&EdwardsPoint> = Vec::with_capacity(2 * equations.len() + 1);
    let mut term_of_key: BTreeMap<&[u8; 32], usize> = BTreeMap::new();
    let mut base_scalar = Scalar::ZERO;
    for (position, equation) in (0u64..).zip(equations) {
        let mut weight: [u8; 32] = Sha256::new_with_prefix(seed)
            .chain_update(position.to_be_bytes())
            .finalize()
            .into();
        weight[16..].fill(0);
        let weight = Scalar::from_bytes_mod_order(weight);

        base_scalar -= weight * equation.s;
        scalars.push(weight);
        points.push(&equation.r);
        let term = *term_of_key.entry(&equation.key).or_insert_with(|| {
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
    Claim::new(signature, data, key).is_some_and(|claim| claim.holds())
}

/// A block falls back to single checks, so its results cannot show a sum that refuses too much.
#[cfg(test)]
mod tests {
    use curve25519_dalek::constants::EIGHT_TORSION;

    use super::*;

    /// A valid signature by one of 24 keys, with each pair of small-order parts in R and key in turn.
    fn tainted(number: u8) -> Equation {
        let (secret, nonce) = (Scalar::from(number % 3), Scalar::from(number));
        let key = (EdwardsPoint::mul_base(&secret) + EIGHT_TORSION[usize::from(number % 8)])
            .compress()
            .0;
        let r = (EdwardsPoint::mul_base(&nonce) + EIGHT_TORSION[usize::from(number / 8 % 8)])
            .compress()
            .0;
        let unsigned = [r, [0; 32]].concat();
        let equation = Claim::new(&unsigned, &[number], &key)
            .unwrap()
            .equation(None)
            .unwrap();
        Equation {
            s: nonce + equation.k * secret,
            ..equation
        }
    }

    #[test]
    fn s_goes_up_to_the_group_order_less_one() {
        let is_well_formed =
            |s: [u8; 32]| -> bool { Claim::new(&[[0; 32], s].concat(), &[], &[0; 32]).is_some() };
        let mut s = (-Scalar::ONE).to_bytes();
        assert!(is_well_formed(s));
        s[0] += 1;
        assert!(!is_well_formed(s));
    }

    #[test]
    fn a_sum_holds_just_when_each_equation_does() {
        // The curve library changes its method at 190 points.
        for count in [2, 3, 64, 255] {
            let mut equations: Vec<Equation> = (0..count).map(tainted).collect();
            assert!(equations.iter().all(Equation::holds) && all_hold(&equations));
            for place in [0, equations.len() - 1] {
                equations[place].s += Scalar::ONE;
                assert!(!all_hold(&equations));
                equations[place].s -= Scalar::ONE;
            }
        }
    }
}
