//! BIP 340 beside libsecp256k1: its speed when this is run, and its verdicts when this is tested.

#[cfg(test)]
mod verdicts;

use std::sync::LazyLock;

use secp256k1::{XOnlyPublicKey, schnorr};
use tollscript::{
    Opcode as O, Policy,
    bytecode::Builder,
    crypto::{Scheme, sha256},
    wallet::Key,
};
use tollscript_benches::{
    fastest, print_ratio,
    spends::{
        Input, accept_one_by_one, forged, key_spend, message, rejections_in_calls_of, spends,
    },
    stopwatch::Scale,
};

const SPENDS: usize = 128;

static POLICY: LazyLock<Policy> = LazyLock::new(|| {
    let mut policy = Policy::transaction();
    policy.scheme = Scheme::BIP340;
    policy
});

fn libsecp_accepts(signature: &[u8; 64], data: &[u8], key: &[u8; 32]) -> bool {
    let signature = schnorr::Signature::from_byte_array(*signature);
    XOnlyPublicKey::from_byte_array(*key)
        .is_ok_and(|key| schnorr::verify(&signature, data, &key).is_ok())
}

fn key(number: usize) -> Key {
    Key::from_secret_for(Scheme::BIP340, &sha256(&number.to_be_bytes())).unwrap()
}

fn spend(number: usize, signature: &[u8], key: &[u8]) -> Input {
    let mut script = Builder::new();
    script.op(O::TxHash).binary(key).op(O::VerifySig);
    let mut witness = Builder::new();
    Input::new(number, &mut script, witness.binary(signature), &POLICY)
}

fn main() {
    let signed: Vec<_> = (0..SPENDS)
        .map(|number| (number, key(number)))
        .map(|(number, key)| (key.sign(&message(number)), key.public_key()))
        .collect();
    let inputs: Vec<Input> = (signed.iter().enumerate())
        .map(|(number, (signature, key))| spend(number, signature, key))
        .collect();
    let ed25519: Vec<Input> = (0..SPENDS).map(key_spend).collect();
    let per_spend = |time: f64| time / SPENDS as f64;

    let mut libsecp = || {
        for (number, (signature, key)) in signed.iter().enumerate() {
            assert!(libsecp_accepts(signature, &message(number), key));
        }
    };
    let [ours, libsecp, ed25519] = fastest(
        16,
        [
            &mut || accept_one_by_one(&inputs),
            &mut libsecp,
            &mut || accept_one_by_one(&ed25519),
        ],
    )
    .map(per_spend);
    print_ratio("one key spend", ours, "libsecp256k1", libsecp);
    print_ratio("one key spend", ours, "our Ed25519", ed25519);
    let mut scale = Scale::default();
    scale.sample();
    println!("one key spend is the time of {:.0} gas", ours / scale.least);

    for size in [4, 8, 16, SPENDS] {
        let forged = forged(&inputs, size);
        let (valid_calls, failing_calls) = (spends(&inputs), spends(&forged));
        let [valid, failing, singles] = fastest(
            12,
            [
                &mut || assert_eq!(rejections_in_calls_of(size, &valid_calls), 0),
                &mut || assert_eq!(rejections_in_calls_of(size, &failing_calls), SPENDS / size),
                &mut || accept_one_by_one(&inputs),
            ],
        )
        .map(per_spend);
        print_ratio(&format!("{size} key spends"), valid, "one by one", singles);
        print_ratio(&format!("{size}, failing"), failing, "one by one", singles);
    }
}
