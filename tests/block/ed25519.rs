//! Ed25519, singly and in batches, against RFC 8032, ZIP-215 and ed25519-zebra.

use curve25519_dalek::Scalar;
use ed25519_zebra::{Signature, VerificationKey};
use tollscript::block::Verifier;

use crate::{
    signatures::{Kind, Signed, small_order_encodings},
    support::{Input, run_up, spends},
};

/// Key, data and signature of tests 1, 2, 3 and SHA(abc) in section 7.1.
const RFC_8032: [[&str; 3]; 4] = [
    [
        "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a",
        "",
        "e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155\
         5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b",
    ],
    [
        "3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c",
        "72",
        "92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da\
         085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00",
    ],
    [
        "fc51cd8e6218a1a38da47ed00230f0580816ed13ba3303ac5deb911548908025",
        "af82",
        "6291d657deec24024827e69c3abe01a30ce548a284743a445e3680d7db5ac3ac\
         18ff9b538d16f290ae67f760984dc6594a7c15e9716ed28dc027beceea1ec40a",
    ],
    [
        "ec172b93ad5e563bf4932c70e1245034c35467ef2efd4d64ebf819683467e2bf",
        "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a\
         2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f",
        "dc2a4459e7369633a52b1bf277839a00201009a3efbf3ecb69bea2186c26b589\
         09351fc9ac90b3ecfdfbc7c66431e0303dca179c138ac17ad9bef1177331a704",
    ],
];

fn zebra_accepts(signed: &Signed) -> bool {
    let Ok(key) = VerificationKey::try_from(signed.key.as_slice()) else {
        return false;
    };
    Signature::from_slice(&signed.signature)
        .is_ok_and(|signature| key.verify(&signature, &signed.data).is_ok())
}

/// Whether a block takes each for valid, in a batch with the run-up.
fn batched(signatures: &[Signed]) -> Vec<bool> {
    let inputs: Vec<Input> = run_up()
        .into_iter()
        .chain(signatures.iter().cloned().map(Input::signed))
        .collect();
    let results = Verifier::new()
        .verify_each(&spends(&inputs))
        .split_off(inputs.len() - signatures.len());
    let flags = results
        .into_iter()
        .map(|result| result.unwrap().into_result());
    flags
        .map(|result| result.is_ok_and(|outcome| outcome.stack[0].as_int() == Some(1)))
        .collect()
}

fn assert_all(signatures: &[Signed], valid: bool) {
    for (signed, in_a_batch) in signatures.iter().zip(batched(signatures)) {
        assert_eq!(
            [signed.is_valid(), in_a_batch, zebra_accepts(signed)],
            [valid; 3],
            "{signed:?}"
        );
    }
}

#[test]
fn the_test_values_of_rfc_8032_are_valid_for_their_data_only() {
    let decoded = RFC_8032.map(|row| row.map(|text| hex::decode(text).unwrap()));
    let mut signatures = decoded.map(|[key, data, signature]| Signed {
        signature,
        data,
        key,
    });
    assert_all(&signatures, true);
    signatures.iter_mut().for_each(|signed| signed.data.push(0));
    assert_all(&signatures, false);
}

#[test]
fn the_196_small_order_cases_of_zip_215_are_valid() {
    let encodings = small_order_encodings();
    let case = |r: &[u8; 32], key: &[u8; 32]| -> Signed {
        Signed {
            signature: [*r, [0; 32]].concat(),
            data: b"Zcash".to_vec(),
            key: key.to_vec(),
        }
    };
    let cases: Vec<Signed> = encodings
        .iter()
        .flat_map(|r| encodings.iter().map(move |key| case(r, key)))
        .collect();
    assert_eq!(cases.len(), 196);
    assert_all(&cases, true);
}

#[test]
fn honest_tainted_and_small_order_signatures_are_valid() {
    assert_all(
        &(0..450)
            .map(|seed| Signed::new(Kind::VALID[seed as usize % 3], seed))
            .collect::<Vec<_>>(),
        true,
    );
}

#[test]
fn broken_signatures_are_invalid() {
    // A batch of its own for each, so that each must fail a sum by itself.
    for (seed, kind) in (0..).zip(Kind::INVALID.repeat(8)) {
        assert_all(&[Signed::new(kind, seed)], false);
    }
}

/// A sum without weights would take each pair: its errors add up to nothing.
#[test]
fn errors_that_would_cancel_are_found() {
    for seeds in [[1, 2], [1, 65], [1, 1]] {
        let [first, second] = seeds.map(|seed| Signed::new(Kind::Honest, seed));
        assert_all(
            &[first.shift_s(Scalar::ONE), second.shift_s(-Scalar::ONE)],
            false,
        );
    }
}
