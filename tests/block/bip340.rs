//! BIP 340, singly and in batches, against the BIP's own test vectors. `benches/` also holds it
//! against libsecp256k1, which needs a C compiler.

use tollscript::{
    block::Verifier,
    crypto::{KeyFault, Scheme},
};

use crate::{equivalence::assert_as_singles, signatures::Signed, support::Input};

/// Vectors 0 to 18, each with whether it is valid.
fn vectors() -> Vec<(Signed, bool)> {
    let vector = |line: &str| {
        let columns: Vec<&str> = line.split(',').collect();
        let [key, data, signature] = [0, 1, 2].map(|place| hex::decode(columns[place]).unwrap());
        (
            Signed {
                signature,
                data,
                key,
            },
            columns[3] == "valid",
        )
    };
    include_str!("bip340.csv").lines().map(vector).collect()
}

fn input(signed: &Signed) -> Input {
    let mut input = Input::signed(signed.clone());
    input.policy.scheme = Scheme::BIP340;
    input
}

#[test]
fn each_vector_gets_its_verdict_alone_and_among_valid_ones() {
    let vectors = vectors();
    assert_eq!(vectors.len(), 19);
    for (signed, is_valid) in &vectors {
        let valid = vectors.iter().filter(|(_, is_valid)| *is_valid);
        let mut inputs: Vec<Input> = valid.map(|(signed, _)| input(signed)).collect();
        inputs.insert(4, input(signed));
        let singles = assert_as_singles(Verifier::new(), &inputs, None);
        assert_eq!(
            singles[4].as_ref().unwrap().is_accepted(),
            *is_valid,
            "{signed:?}"
        );
    }
}

#[test]
fn a_key_must_be_an_x_on_the_curve() {
    let vectors = vectors();
    let check = |number: usize| Scheme::BIP340.check_key(&vectors[number].0.key);
    assert_eq!(check(0), Ok(()));
    // One is not on the curve, and the other is above the field's prime.
    assert_eq!([check(5), check(14)], [Err(KeyFault::Invalid); 2]);
    let compressed = [&[2], vectors[0].0.key.as_slice()].concat();
    assert_eq!(
        Scheme::BIP340.check_key(&compressed),
        Err(KeyFault::Invalid)
    );
}
