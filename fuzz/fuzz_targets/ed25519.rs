//! Checks by half-size scalars against the full equation, and against ed25519-zebra.
//!
//! A real challenge is a hash, which no fuzzer can steer. So this target compiles the library's
//! private equation into itself, and also tries it on challenges of the input's choosing.

#![no_main]

#[path = "../../src/consensus/crypto/ed25519/equation.rs"]
mod equation;
#[path = "../../src/consensus/crypto/ed25519/half_size.rs"]
mod half_size;
#[path = "../../src/consensus/crypto/ed25519/wide.rs"]
mod wide;

/// The one path of the library that those files import.
mod consensus {
    pub(crate) mod crypto {
        pub(crate) use tollscript::crypto as signature;
    }
}

use curve25519_dalek::{EdwardsPoint, Scalar, constants::EIGHT_TORSION};
use equation::{Equation, decode_point};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use tollscript::crypto::{Signed, verify_ed25519};

/// A number of any length up to 32 bytes.
fn number(input: &mut Unstructured<'_>) -> Result<Scalar> {
    let mut bytes = [0; 32];
    let length = input.int_in_range(0..=32)?;
    input.fill_buffer(&mut bytes[..length])?;
    Ok(Scalar::from_bytes_mod_order(bytes))
}

/// A fraction of small numbers has a huge quotient, at a depth that their lengths decide.
fn challenge(input: &mut Unstructured<'_>) -> Result<Scalar> {
    let (numerator, denominator) = (number(input)?, number(input)?);
    let k = match denominator {
        zero if zero == Scalar::ZERO => numerator,
        _ => numerator * denominator.invert(),
    };
    Ok(if input.arbitrary()? { -k } else { k })
}

/// A multiple of the base point with any small-order part, and that multiple.
fn point(input: &mut Unstructured<'_>) -> Result<(EdwardsPoint, Scalar)> {
    let (taint, multiple) = (*input.choose(&EIGHT_TORSION)?, number(input)?);
    Ok((EdwardsPoint::mul_base(&multiple) + taint, multiple))
}

fn full_equation_holds(&Equation { s, r, k, a }: &Equation) -> bool {
    (EdwardsPoint::vartime_double_scalar_mul_basepoint(&-k, &a, &s) - r).is_small_order()
}

fn chosen_challenge(input: &mut Unstructured<'_>) -> Result<()> {
    let k = challenge(input)?;
    let ((a, secret), (r, nonce), error) = (point(input)?, point(input)?, number(input)?);
    let s = nonce + k * secret + error;
    let equation = Equation { s, r, k, a };
    assert_eq!(equation.holds(), error == Scalar::ZERO);
    assert_eq!(equation.holds(), full_equation_holds(&equation));
    Ok(())
}

/// A point's encoding, or at times a y at or above the field's prime, or any bytes.
fn encoding(input: &mut Unstructured<'_>, point: EdwardsPoint) -> Result<[u8; 32]> {
    let mut bytes = point.compress().0;
    match input.int_in_range(0..=7)? {
        5 => bytes[31] ^= 0x80,
        6 => {
            bytes = [0xff; 32];
            bytes[0] = input.int_in_range(0xec..=0xff)?;
            bytes[31] = *input.choose(&[0x7f, 0xff])?;
        }
        7 => input.fill_buffer(&mut bytes)?,
        _ => {}
    }
    Ok(bytes)
}

fn real_signature(input: &mut Unstructured<'_>) -> Result<()> {
    let ((a, secret), (r, nonce)) = (point(input)?, point(input)?);
    let (key, r) = (encoding(input, a)?, encoding(input, r)?);
    let (flipped_bit, data): (Option<u8>, &[u8]) = input.arbitrary()?;
    let decode =
        |signature: &[u8]| Equation::new(Signed::new(signature, data, &key), decode_point(&key)?);

    let k = decode(&[r, [0; 32]].concat()).map_or(Scalar::ZERO, |unsigned| unsigned.k);
    let mut s = (nonce + k * secret).to_bytes();
    if let Some(bit) = flipped_bit {
        s[usize::from(bit / 8)] ^= 1 << (bit % 8);
    }
    let signature = [r, s].concat();

    let ours = verify_ed25519(&signature, data, &key);
    let full = decode(&signature).is_some_and(|equation| full_equation_holds(&equation));
    let zebra = ed25519_zebra::VerificationKey::try_from(key).is_ok_and(|key| {
        let signature = ed25519_zebra::Signature::from_slice(&signature).unwrap();
        key.verify(&signature, data).is_ok()
    });
    assert_eq!([full, zebra], [ours; 2]);
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An input that runs out is no find.
    let _ = match bytes.split_first() {
        Some((0..128, rest)) => chosen_challenge(&mut Unstructured::new(rest)),
        Some((_, rest)) => real_signature(&mut Unstructured::new(rest)),
        None => Ok(()),
    };
});
