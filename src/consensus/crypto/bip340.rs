//! The Schnorr signatures on secp256k1 of BIP 340, singly and in batches.
//!
//! The equation is written out on k256's arithmetic because k256 has no batch check, and its single
//! one refuses s = 0, which the BIP allows.

use alloc::{collections::BTreeMap, vec::Vec};

use k256::{
    AffinePoint, FieldBytes, ProjectivePoint, Scalar,
    elliptic_curve::{
        Group, PrimeField,
        ops::{LinearCombination, MulByGeneratorVartime, Reduce},
        point::{AffineCoordinates, DecompactPoint},
    },
};
use sha2::{Digest, Sha256};

use super::{
    signature::{KeyFault, SignatureScheme, Signed},
    weights::weights,
};

/// The signatures in one sum. k256 builds two tables for each point, and those of many more would
/// outgrow the processor's cache.
const SIGNATURES_PER_SUM: usize = 64;

/// The BIP's `lift_x`: the point with this x and an even y. `None` unless `x` is 32 bytes, below the
/// field's prime, and on the curve.
fn lift_x(x: &[u8]) -> Option<ProjectivePoint> {
    // For this curve, `decompact` is `decompress` with the even y.
    let point = AffinePoint::decompact(&FieldBytes::try_from(x).ok()?).into_option()?;
    Some(point.into())
}

/// The numbers of `[s]G = R + [e]P`, where G is the generator, P is the key, the signature is R's
/// x and s, and e is the challenge.
struct Equation<'a> {
    r: &'a [u8; 32],
    s: Scalar,
    e: Scalar,
}

impl<'a> Equation<'a> {
    /// `None` unless the signature is 32 bytes and then a number below the group order.
    fn new(signed: Signed<'a>) -> Option<Self> {
        let (r, s) = signed.signature.split_first_chunk::<32>()?;
        let s = Scalar::from_repr(FieldBytes::try_from(s).ok()?).into_option()?;
        let tag = Sha256::digest(b"BIP0340/challenge");
        let challenge: FieldBytes = Sha256::new_with_prefix(tag)
            .chain_update(tag)
            .chain_update(r)
            .chain_update(signed.key)
            .chain_update(signed.data)
            .finalize();
        let e = Scalar::reduce(&challenge);
        Some(Self { r, s, e })
    }

    fn holds(&self, key: &ProjectivePoint) -> bool {
        let r = ProjectivePoint::mul_by_generator_and_mul_add_vartime(&self.s, &-self.e, key);
        if r.is_identity().into() {
            return false;
        }
        // An x comes out below the field's prime, so this also refuses an r that is not.
        let r = r.to_affine();
        !bool::from(r.y_is_odd()) && r.x() == *self.r
    }
}

/// `Σ [z]R + Σ [ze]P - [Σ zs]G`, with a weight z for each signature. `None` if one does not decode.
fn weighted_sum(batch: &[Signed<'_>]) -> Option<ProjectivePoint> {
    let equations: Vec<Equation<'_>> = batch
        .iter()
        .map(|signed| Equation::new(*signed))
        .collect::<Option<_>>()?;
    let mut transcript = Sha256::new_with_prefix(b"tollscript bip340 batch");
    for equation in &equations {
        // e is a hash of r, the key and the data, so with s this covers the whole signature.
        transcript.update(equation.e.to_bytes());
        transcript.update(equation.s.to_bytes());
    }

    let mut terms = Vec::with_capacity(2 * batch.len() + 1);
    // Signatures by the same key share its term.
    let mut key_scalars: BTreeMap<&[u8], Scalar> = BTreeMap::new();
    let mut generator_scalar = Scalar::ZERO;
    for ((signed, equation), weight) in batch.iter().zip(&equations).zip(weights(transcript)) {
        let weight = Scalar::from(weight);
        terms.push((lift_x(equation.r)?, weight));
        *key_scalars.entry(signed.key).or_insert(Scalar::ZERO) += weight * equation.e;
        generator_scalar += weight * equation.s;
    }
    for (key, scalar) in key_scalars {
        terms.push((lift_x(key)?, scalar));
    }
    terms.push((ProjectivePoint::GENERATOR, -generator_scalar));
    Some(ProjectivePoint::lincomb_vartime(terms.as_slice()))
}

pub(super) struct Bip340;

impl SignatureScheme for Bip340 {
    fn name(&self) -> &'static str {
        "bip340"
    }

    fn verify(&self, signed: Signed<'_>) -> bool {
        let Some(key) = lift_x(signed.key) else {
            return false;
        };
        Equation::new(signed).is_some_and(|equation| equation.holds(&key))
    }

    fn signature_bytes(&self) -> Option<usize> {
        Some(64)
    }

    fn key_bytes(&self) -> Option<usize> {
        Some(32)
    }

    fn smallest_batch(&self) -> Option<usize> {
        Some(8)
    }

    fn verify_batch(&self, batch: &[Signed<'_>]) -> bool {
        // Sums of about one size, so that none is too small to pay.
        let sums = batch.len().div_ceil(SIGNATURES_PER_SUM).max(1);
        let size = batch.len().div_ceil(sums).max(1);
        batch
            .chunks(size)
            .all(|part| weighted_sum(part).is_some_and(|sum| sum.is_identity().into()))
    }

    fn check_key(&self, key: &[u8]) -> Result<(), KeyFault> {
        match lift_x(key) {
            Some(_) => Ok(()),
            None => Err(KeyFault::Invalid),
        }
    }

    #[cfg(feature = "fuzzing")]
    fn test_signature(&self, signer: u8, data: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
        use k256::schnorr::{SigningKey, signature::hazmat::PrehashSigner};

        let key = SigningKey::from_bytes(&Sha256::digest([signer])).ok()?;
        let signature = key.sign_prehash(data).ok()?.to_bytes();
        Some((signature.into(), key.verifying_key().to_bytes().to_vec()))
    }
}

/// A block falls back on single checks, so its results cannot show a sum that refuses too much.
#[cfg(test)]
mod tests {
    use k256::schnorr::{SigningKey, signature::hazmat::PrehashSigner};

    use super::*;

    /// A signature of `[number]` by one of five keys, with `error` added to its s, and the key.
    fn signed(number: u8, error: Scalar) -> [Vec<u8>; 3] {
        let key = SigningKey::from_slice(&[number % 5 + 1; 32]).unwrap();
        let mut signature = key.sign_prehash(&[number]).unwrap().to_bytes();
        let s = Equation::new(Signed::new(&signature, &[], &[])).unwrap().s;
        signature[32..].copy_from_slice(&(s + error).to_bytes());
        let key = key.verifying_key().to_bytes();
        [signature.to_vec(), [number].to_vec(), key.to_vec()]
    }

    fn passes(signatures: &[[Vec<u8>; 3]]) -> bool {
        let batch: Vec<Signed<'_>> = signatures
            .iter()
            .map(|[signature, data, key]| Signed::new(signature, data, key))
            .collect();
        Bip340.verify_batch(&batch)
    }

    #[test]
    fn a_batch_of_two_sums_passes_just_when_each_signature_does() {
        let valid: Vec<_> = (0..70).map(|n| signed(n, Scalar::ZERO)).collect();
        assert!(passes(&valid) && passes(&[]));
        for place in [0, 69] {
            let mut spoilt = valid.clone();
            spoilt[usize::from(place)] = signed(place, Scalar::ONE);
            assert!(!passes(&spoilt));
        }
    }

    #[test]
    fn errors_that_would_cancel_without_weights_do_not() {
        assert!(!passes(&[signed(1, Scalar::ONE), signed(2, -Scalar::ONE)]));
    }
}
