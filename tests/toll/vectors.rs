//! `testvectors/v1/toll.json`, which pins bytecode, witnesses and signed messages.

#![cfg(feature = "serde")]

use serde_json::{Value, from_value};
use tollscript::{
    Facts,
    lang::{Options, Source},
    toll::{Assets, Contract},
    wallet::Key,
};

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(text(value)).unwrap()
}

/// A list that is left out is empty.
fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn pairs(object: &Value) -> impl Iterator<Item = (String, String)> {
    let members = object.as_object().into_iter().flatten();
    members.map(|(name, value)| (name.clone(), text(value).to_owned()))
}

fn key(signer: &Value) -> Key {
    Key::from_secret(&bytes(&signer["secret_key"]).try_into().unwrap())
}

fn assets(spend: &Value) -> Assets {
    let mut assets = Assets::new().path(text(&spend["path"]));
    for (name, literal) in pairs(&spend["arguments"]) {
        assets = assets.argument(name, literal);
    }
    for signer in each(&spend["signers"]) {
        assets = assets.key(key(signer));
    }
    for secret in each(&spend["secrets"]) {
        assets = assets.secret(bytes(secret).try_into().unwrap());
    }
    for attestation in each(&spend["attestations"]) {
        assets = assets.attestation(bytes(attestation));
    }
    assets.leaves(each(&spend["leaves"]).map(bytes))
}

#[test]
fn scripts_witnesses_and_messages_are_frozen() {
    let file = include_str!("../../testvectors/v1/toll.json");
    let vectors: Vec<Value> = serde_json::from_str(file).unwrap();
    let mut messages = 0;
    for vector in &vectors {
        let name = text(&vector["name"]);
        let mut options = Options::default();
        options.defines.extend(pairs(&vector["parameters"]));
        let source = Source::new(name, text(&vector["source"]));
        let contract = Contract::compile(&source, &options).unwrap();
        assert_eq!(
            contract.script().bytecode(),
            bytes(&vector["script"]),
            "{name}"
        );
        assert_eq!(
            contract.address(1).0[..],
            bytes(&vector["address"]),
            "{name}"
        );

        for spend in each(&vector["spends"]) {
            let facts: Facts = from_value(spend["context"].clone()).unwrap();
            let made = contract.spend(&assets(spend), &facts).expect(name);
            let witness = hex::encode(made.witness);
            assert_eq!(witness, spend["witness"], "{name}");
            assert_eq!(made.gas_used, spend["gas_used"], "{name}");
            for signer in each(&spend["signers"]) {
                let signature = key(signer).sign(&bytes(&signer["message"]));
                assert!(witness.contains(&hex::encode(signature)), "{name}");
                messages += 1;
            }
        }
    }
    assert!(messages >= 30, "only {messages} messages were found");
}
