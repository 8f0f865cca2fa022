//! The JSON of chains, transactions and vectors.

use serde_json::{Value, json};
use tollscript::{
    Policy,
    cases::{Vector, VectorReader, read_chain, read_coins, read_transaction},
    transaction::Address,
};

use crate::support::World;

fn sample() -> Value {
    let address = Address::of_script(1, &[0x8d]).to_text(&World::new().chain);
    json!({
        "chain": {"id": "07".repeat(32)}, "height": 120,
        "inputs": [{"coin": "01".repeat(32), "gas_limit": 100, "script": "8d",
                    "spends": {"amount": 50, "address": address, "height": 7}}],
        "outputs": [{"amount": "49", "address": address}],
    })
}

fn changed(pointer: &str, key: &str, value: Value) -> String {
    let mut file = sample();
    file.pointer_mut(pointer).unwrap()[key] = value;
    serde_json::to_string_pretty(&file).unwrap()
}

#[test]
fn a_mistake_in_a_file_is_named() {
    let mut other = World::new().chain;
    other = other.with_prefix("test").unwrap();
    for (pointer, key, value, cause) in [
        (
            "/outputs/0",
            "address",
            json!("ab".repeat(32)),
            "never as hex",
        ),
        (
            "/outputs/0",
            "address",
            json!(Address::BURN.to_text(&other)),
            "output 0: the address is for",
        ),
        ("/outputs/0", "amount", json!(1.5), "a whole number"),
        ("/outputs/0", "amount", json!("-1"), "a whole number"),
        ("/outputs/0", "amonut", json!(1), "did you mean `amount`?"),
        ("/inputs/0", "coin", json!("01"), "expected 32 bytes"),
        ("/inputs/0", "min_age", json!(null), "null"),
        ("/inputs/0/spends", "line", json!(null), "null"),
        ("/chain", "max_gas", json!(null), "null"),
        (
            "/chain",
            "prefix",
            json!("Toll"),
            "without spaces or capitals",
        ),
        (
            "/chain",
            "policies",
            json!({"1": {}}),
            "missing key `policy`",
        ),
        ("", "max_height", json!(1_u64 << 32), "2^32 - 1"),
        ("", "outputs", json!([[49, "toll1"]]), "expected an object"),
    ] {
        let error = read_transaction(changed(pointer, key, value).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(cause), "{key}: {error}");
    }
}

#[test]
fn a_chain_takes_every_parameter() {
    let form = json!({
        "id": "07".repeat(32), "prefix": "demo",
        "policies": {"2": {"policy": {"version": 1, "preset": "contract"}, "first_height": 9}},
        "max_gas": u64::MAX.to_string(), "max_block_gas": 2, "output_gas": 3, "min_amount": 4,
        "max_data": 5, "max_extra": 6,
    });
    let chain = read_chain(form.to_string().as_bytes()).unwrap();
    assert_eq!(
        Vec::from_iter(chain.policies()),
        [(2, &Policy::contract(), 9)]
    );
    let limits = [
        chain.max_gas,
        chain.max_block_gas,
        chain.output_gas,
        chain.min_amount,
    ];
    assert_eq!(
        (limits, chain.max_data, chain.max_extra),
        ([u64::MAX, 2, 3, 4], 5, 6)
    );
    assert_eq!(serde_json::to_value(&chain).unwrap(), form);
}

#[test]
fn a_saved_policy_tells_of_canonical_witnesses_only_if_they_are_on() {
    let standard = json!({"version": 1, "preset": "standard"});
    assert_eq!(json!(Policy::standard()), standard);

    let mut policy = Policy::standard();
    policy.canonical_witness = false;
    let as_released = json!({"version": 1, "preset": "transaction", "functions": true});
    assert_eq!(json!(policy), as_released);

    let mut policy = Policy::contract();
    policy.canonical_witness = true;
    assert_eq!(json!(policy)["canonical_witness"], true);
}

#[test]
fn a_coin_may_stand_once_in_its_file() {
    let mut coin = sample()["inputs"][0]["spends"].clone();
    coin["id"] = json!("01".repeat(32));
    let file = |coins: Value| json!({"chain": sample()["chain"], "height": 8, "coins": coins});
    let read = read_coins(file(json!([coin])).to_string().as_bytes()).unwrap();
    assert_eq!((read.coins[0].line, read.coins[0].height), ([1; 32], 7));
    let error = read_coins(file(json!([coin, coin])).to_string().as_bytes()).unwrap_err();
    assert!(error.to_string().contains("coin 1 has the id"), "{error}");

    let mut heir = coin.clone();
    (heir["id"], heir["line"]) = (json!("02".repeat(32)), coin["id"].clone());
    let error = read_coins(file(json!([coin, heir])).to_string().as_bytes()).unwrap_err();
    assert!(error.to_string().contains("coin 1 has the line"), "{error}");
}

#[cfg(feature = "bip340")]
#[test]
fn a_policy_takes_the_chains_scheme_and_may_name_no_other() {
    let read = |scheme: &str, policy: Value| {
        let policies = json!({"1": {"policy": policy}});
        let form = json!({"id": "07".repeat(32), "scheme": scheme, "policies": policies});
        read_chain(form.to_string().as_bytes())
    };
    for (own, other) in [("bip340", "ed25519"), ("ed25519", "bip340")] {
        let chain = read(own, json!({})).unwrap();
        assert_eq!(chain.policy(1).unwrap().scheme.name(), own);
        assert_eq!(read(own, json!({"scheme": own})).unwrap(), chain);
        assert_eq!(read_chain(json!(chain).to_string().as_bytes()), Ok(chain));
        let error = read(own, json!({"scheme": other})).unwrap_err();
        assert!(error.to_string().contains("another scheme"), "{error}");
    }
}

#[test]
fn a_vector_notices_each_wrong_result() {
    let mismatches = |tx: Value, show: Value, verify: Value| -> Vec<String> {
        let line = json!({"tx": tx, "show": show, "verify": verify}).to_string();
        match VectorReader::new(line.as_bytes())
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .1
        {
            Vector::Transaction(case) => case.mismatches().unwrap(),
            other => panic!("{other:?}"),
        }
    };
    let right = mismatches(sample(), json!({"fee": 1}), json!({"fee": "1"}));
    assert_eq!(right, [""; 0]);
    for (show, verify, line) in [
        (
            json!({"fee": "2"}),
            json!({}),
            r#"show.fee: expected "2", got "1""#,
        ),
        (json!({"coins": []}), json!({}), "show.coins: expected []"),
        (
            json!({"coins": [{"id": "00"}]}),
            json!({}),
            "show.coins: expected",
        ),
        (
            json!({}),
            json!({"error": "too_young"}),
            "verify.error: the result has no such key",
        ),
    ] {
        let lines = mismatches(sample(), show, verify);
        assert!(lines.len() == 1 && lines[0].starts_with(line), "{lines:?}");
    }
    let early = serde_json::from_str(&changed("", "height", json!(6))).unwrap();
    let lines = mismatches(early, json!({}), json!({}));
    assert_eq!(lines, [r#"expected a valid transaction, got "too_young""#]);
}
