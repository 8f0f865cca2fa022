//! Many signatures in one sum.

use alloc::{collections::BTreeMap, vec::Vec};

use curve25519_dalek::{
    EdwardsPoint, Scalar, constants::ED25519_BASEPOINT_POINT, traits::VartimeMultiscalarMul,
};
use sha2::{Digest, Sha256};

use super::equation::{Equation, decode_point};
use crate::consensus::crypto::{signature::Signed, weights::weights};

/// `Ok` if all of `batch` are valid. Otherwise gives each one's equation, or `None` if it does not
/// decode, so that single checks need not decode and hash again.
pub(crate) fn check_batch(batch: &[Signed<'_>]) -> Result<(), Vec<Option<Equation>>> {
    let mut keys = Keys::default();
    let mut key_numbers = Vec::with_capacity(batch.len());
    let mut equations = Vec::with_capacity(batch.len());
    for signed in batch {
        let number = keys.number_of(signed.key);
        key_numbers.push(number);
        equations.push(keys.points[number].and_then(|a| Equation::new(*signed, a)));
    }

    let decoded: Option<Vec<&Equation>> = equations.iter().map(Option::as_ref).collect();
    if decoded.is_some_and(|decoded| sum_holds(&decoded, &key_numbers, &keys)) {
        Ok(())
    } else {
        Err(equations)
    }
}

/// The distinct keys of a batch. Each is decoded once, and has one term in the sum.
#[derive(Default)]
struct Keys<'a> {
    numbers: BTreeMap<&'a [u8], usize>,
    /// By number. `None` for a key that does not decode.
    points: Vec<Option<EdwardsPoint>>,
}

impl<'a> Keys<'a> {
    fn number_of(&mut self, key: &'a [u8]) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.points.push(decode_point(key));
            self.points.len() - 1
        })
    }
}

/// Whether `[8](Σ [z]R + Σ [zk]A - [Σ zs]B) = 0`, with a weight z for each equation.
fn sum_holds(equations: &[&Equation], key_numbers: &[usize], keys: &Keys<'_>) -> bool {
    let mut transcript = Sha256::new_with_prefix(b"tollscript ed25519 batch");
    for equation in equations {
        // k is a hash of R, the key and the data, so with s this covers the whole signature.
        transcript.update(equation.k.as_bytes());
        transcript.update(equation.s.as_bytes());
    }

    let mut r_scalars = Vec::with_capacity(equations.len());
    let mut key_scalars = alloc::vec![Scalar::ZERO; keys.points.len()];
    let mut base_scalar = Scalar::ZERO;
    for ((equation, &key), weight) in equations.iter().zip(key_numbers).zip(weights(transcript)) {
        let weight = Scalar::from(weight);
        r_scalars.push(weight);
        key_scalars[key] += weight * equation.k;
        base_scalar += weight * equation.s;
    }

    let scalars = r_scalars.into_iter().chain(key_scalars);
    let r_points = equations.iter().map(|equation| Some(equation.r));
    let points = r_points.chain(keys.points.iter().copied());
    let sum = EdwardsPoint::optional_multiscalar_mul(
        scalars.chain([-base_scalar]),
        points.chain([Some(ED25519_BASEPOINT_POINT)]),
    );
    sum.is_some_and(|sum| sum.is_small_order())
}

/// A block falls back on single checks, so its results cannot show a sum that refuses too much.
#[cfg(test)]
mod tests {
    use curve25519_dalek::constants::EIGHT_TORSION;

    use super::*;

    /// A signature of no data by one of 24 keys, and that key. R and the key have each pair of
    /// small-order parts in turn. It is valid if `error` is 0.
    fn tainted(number: u8, error: Scalar) -> ([u8; 64], [u8; 32]) {
        let (secret, nonce) = (Scalar::from(number % 3), Scalar::from(number));
        let a = EdwardsPoint::mul_base(&secret) + EIGHT_TORSION[usize::from(number % 8)];
        let r = EdwardsPoint::mul_base(&nonce) + EIGHT_TORSION[usize::from(number / 8 % 8)];
        let (mut signature, key) = ([0; 64], a.compress().0);
        signature[..32].copy_from_slice(r.compress().as_bytes());
        let unsigned = Equation::new(Signed::new(&signature, &[], &key), a).unwrap();
        signature[32..].copy_from_slice((nonce + unsigned.k * secret + error).as_bytes());
        (signature, key)
    }

    fn passes(signatures: &[([u8; 64], [u8; 32])]) -> bool {
        let batch: Vec<Signed<'_>> = signatures
            .iter()
            .map(|(signature, key)| Signed::new(signature, &[], key))
            .collect();
        check_batch(&batch).is_ok()
    }

    #[test]
    fn a_sum_holds_just_when_each_equation_does() {
        // The curve library changes its method at 190 points.
        for count in [2, 3, 64, 255] {
            let valid: Vec<_> = (0..count).map(|n| tainted(n, Scalar::ZERO)).collect();
            assert!(passes(&valid));
            for place in [0, count - 1] {
                let mut spoilt = valid.clone();
                spoilt[usize::from(place)] = tainted(place, Scalar::ONE);
                assert!(!passes(&spoilt));
            }
        }
    }

    #[test]
    fn errors_that_would_cancel_without_weights_do_not() {
        assert!(!passes(&[
            tainted(1, Scalar::ONE),
            tainted(2, -Scalar::ONE)
        ]));
    }
}
