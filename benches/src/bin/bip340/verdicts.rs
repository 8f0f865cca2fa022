//! Our verdicts against libsecp256k1's, singly and in batches.

use secp256k1::{
    Keypair,
    constants::{CURVE_ORDER, FIELD_SIZE},
    schnorr,
};
use tollscript::{
    block::Verifier,
    crypto::{Scheme, sha256},
};
use tollscript_benches::spends::{Input, message, spends};

use crate::{key, libsecp_accepts, spend};

/// Gives the verdict on which both agree. The data is spend 0's `tx_hash`.
#[track_caller]
fn agreed(signature: &[u8; 64], key_bytes: &[u8; 32]) -> bool {
    let expected = libsecp_accepts(signature, &message(0), key_bytes);
    assert_eq!(
        Scheme::BIP340.verify(signature, &message(0), key_bytes),
        expected
    );

    static VALID: std::sync::LazyLock<Vec<Input>> = std::sync::LazyLock::new(|| {
        let signed =
            |key: tollscript::wallet::Key| spend(0, &key.sign(&message(0)), &key.public_key());
        (0..15).map(key).map(signed).collect()
    });
    let block = [&VALID[..], &[spend(0, signature, key_bytes)]].concat();
    let verdict = Verifier::new().verify_block(&spends(&block), None);
    assert_eq!(verdict.unwrap().is_accepted(), expected);
    expected
}

#[test]
fn each_accepts_the_others_signatures_of_any_length() {
    for number in 0..300_usize {
        let data = vec![number as u8; number];
        let theirs = Keypair::from_secret_bytes(sha256(&number.to_be_bytes())).unwrap();
        let ours = key(number);
        let public_key = ours.public_key();
        assert_eq!(public_key, theirs.x_only_public_key().0.to_byte_array());

        let without_randomness = schnorr::sign_with_aux_rand(&data, &theirs, &[0; 32]);
        assert_eq!(ours.sign(&data), without_randomness.to_byte_array());
        let signature = schnorr::sign_with_aux_rand(&data, &theirs, &message(number));
        assert!(Scheme::BIP340.verify(signature.as_byte_array(), &data, &public_key));
    }
}

#[test]
fn every_flipped_bit_is_refused() {
    let (signature, public_key) = (key(0).sign(&message(0)), key(0).public_key());
    assert!(agreed(&signature, &public_key));
    for bit in 0..8 * 96 {
        let (mut signature, mut public_key) = (signature, public_key);
        match bit / 8 {
            byte @ ..64 => signature[byte] ^= 1 << (bit % 8),
            byte => public_key[byte - 64] ^= 1 << (bit % 8),
        }
        assert!(!agreed(&signature, &public_key), "bit {bit}");
    }
}

/// With the nonce negated, R has the right x and an odd y.
#[test]
fn an_odd_r_is_refused() {
    use secp256k1::{Parity, Scalar, SecretKey};

    let even = |seed: u8| {
        let secret = SecretKey::from_secret_bytes([seed; 32]).unwrap();
        match secret.x_only_public_key() {
            (x, Parity::Even) => (secret, x.to_byte_array()),
            (x, Parity::Odd) => (secret.negate(), x.to_byte_array()),
        }
    };
    let ((secret, public_key), (nonce, r)) = (even(1), even(2));
    let tag = sha256(b"BIP0340/challenge");
    let challenge = sha256(&[tag, tag, r, public_key, message(0)].concat());
    let product = secret
        .mul_tweak(&Scalar::from_be_bytes(challenge).unwrap())
        .unwrap();
    let with_nonce = |nonce: Scalar| -> [u8; 64] {
        let s = product.add_tweak(&nonce).unwrap().to_secret_bytes();
        [r, s].concat().try_into().unwrap()
    };
    assert!(agreed(&with_nonce(nonce.into()), &public_key));
    assert!(!agreed(&with_nonce(nonce.negate().into()), &public_key));
    // A nonce of 0 puts R at infinity.
    assert!(!agreed(&with_nonce(Scalar::ZERO), &public_key));
}

#[test]
fn numbers_at_and_past_the_ends_of_their_ranges_are_refused() {
    let beside = |mut number: [u8; 32]| {
        number[31] = number[31].wrapping_sub(2);
        (0..5).map(move |_| {
            number[31] = number[31].wrapping_add(1);
            number
        })
    };
    let edges = [[0; 32], CURVE_ORDER, FIELD_SIZE, [0xff; 32]];
    let (valid, public_key) = (key(0).sign(&message(0)), key(0).public_key());
    for edge in edges.into_iter().flat_map(beside) {
        for start in [0, 32] {
            let mut signature = valid;
            signature[start..][..32].copy_from_slice(&edge);
            assert!(!agreed(&signature, &public_key));
        }
        assert!(!agreed(&valid, &edge));
        assert_eq!(
            Scheme::BIP340.check_key(&edge).is_ok(),
            secp256k1::XOnlyPublicKey::from_byte_array(edge).is_ok()
        );
    }
}
