//! `testvectors/v1/format.json`: what a transaction file cannot show.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tollscript::{
    cases::{read_chain, read_coins},
    transaction::{Address, Chain, CoinFile, Output, Transaction, Validator, Validity, block_root},
};

fn vectors(kind: &str) -> Vec<Value> {
    let file: Value =
        serde_json::from_str(include_str!("../../testvectors/v1/format.json")).unwrap();
    let vectors = file[kind].as_array().unwrap().clone();
    assert!(!vectors.is_empty());
    vectors
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(text(value)).unwrap()
}

fn chain_of(vector: &Value) -> Chain {
    read_chain(vector["chain"].to_string().as_bytes()).unwrap()
}

#[test]
fn bytes_decode_or_are_refused() {
    for vector in vectors("bytes") {
        let (chain, encoded) = (chain_of(&vector), bytes(&vector["bytes"]));
        let found = match Transaction::decode(&encoded, &chain) {
            Ok(transaction) => json!({
                "bytes": hex::encode(transaction.encode()),
                "id": hex::encode(transaction.id(&chain)),
                "whole_hash": hex::encode(transaction.whole_hash(&chain)),
                "gas": transaction.body.gas(&chain).to_string(),
            }),
            Err(refusal) => json!({"error": refusal.kind.name()}),
        };
        for (key, value) in found.as_object().unwrap() {
            assert_eq!(&vector[key], value, "{}: {key}", vector["name"]);
        }
    }
}

#[test]
fn addresses_are_read_or_refused() {
    for vector in vectors("addresses") {
        let chain = Chain::new([0; 32]).with_prefix(text(&vector["prefix"]));
        let address = Address::parse(text(&vector["text"]), &chain.unwrap());
        let found = address.ok().map(|address| hex::encode(address.0));
        assert_eq!(vector["hex"], json!(found), "{}", vector["name"]);
    }
}

#[test]
fn minted_coins_have_their_ids() {
    for vector in vectors("mints") {
        let chain = chain_of(&vector);
        let output = Output {
            amount: text(&vector["amount"]).parse().unwrap(),
            address: Address::parse(text(&vector["address"]), &chain).unwrap(),
            data: bytes(&vector["data"]),
        };
        let number = |key: &str| vector[key].as_u64().unwrap().try_into().unwrap();
        let coin = chain.mint(number("height"), number("index"), output);
        let found = coin.map(|coin| hex::encode(coin.id));
        assert_eq!(vector["id"], json!(found), "{}", vector["name"]);
    }
}

#[test]
fn blocks_have_their_roots_and_results() {
    for vector in vectors("blocks") {
        let before = read_coins(vector["before"].to_string().as_bytes()).unwrap();
        let (chain, name) = (&before.chain, &vector["name"]);
        let encoded = vector["transactions"].as_array().unwrap().iter();
        let decoded = encoded.map(|one| Transaction::decode(&bytes(one), chain).unwrap());
        let block = Vec::from_iter(decoded);
        assert_eq!(vector["root"], hex::encode(block_root(chain, &block)));

        let mut coins = BTreeMap::from_iter(before.coins.iter().map(|one| (one.id, one.clone())));
        let validity = Validator::new(chain, &coins, before.height).validate_block(&block);
        let found = match validity.unwrap() {
            Validity::Valid(valid) => {
                valid.changes.apply_to(&mut coins);
                let after = json!(CoinFile::new(chain.clone(), 0, coins.into_values()));
                let (gas, fees) = (valid.gas.to_string(), valid.fees.to_string());
                json!({"gas": gas, "fees": fees, "coins": after["coins"]})
            }
            Validity::Invalid(refusal) => json!({
                "error": refusal.kind.name(),
                "transaction": refusal.transaction,
                "input": refusal.input,
            }),
        };
        assert_eq!(vector["result"], found, "{name}");
    }
}
