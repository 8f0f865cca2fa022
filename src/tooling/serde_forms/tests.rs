use alloc::{
    format,
    string::{String, ToString},
    vec,
};
use core::fmt::Debug;

use serde::de::DeserializeOwned;
use serde_json::{from_str, to_string};

use crate::{Facts, Opcode, OpcodeSet, Policy, Value};

fn refusal<T: DeserializeOwned + Debug>(json: &str) -> String {
    from_str::<T>(json).expect_err(json).to_string()
}

#[test]
fn values_are_hex_strings_and_arrays() {
    let value = Value::list([Value::int(0xab), Value::nil(), Value::binary(&[])]);
    assert_eq!(to_string(&value).unwrap(), r#"["000000ab",[],""]"#);
    assert_eq!(
        from_str::<Value>("[\"0X00 00\u{a0}0x00Ab\", [], \"0x\"]").unwrap(),
        value
    );
}

#[test]
fn bad_values_are_refused() {
    assert!(refusal::<Value>(r#""1 2""#).contains("two digits"));
    assert!(refusal::<Value>(r#""0x1 0x2""#).contains("two digits"));
    assert!(refusal::<Value>(r#""0é""#).contains("`é` is not a hex digit"));
    assert!(refusal::<Value>("7").contains("8 digits for an int"));
}

#[test]
fn nesting_is_bounded_both_ways() {
    let nested = |depth: usize| -> String { "[".repeat(depth) + &"]".repeat(depth) };
    let deepest: Value = from_str(&nested(100)).unwrap();
    assert_eq!(to_string(&deepest).unwrap(), nested(100));
    assert!(refusal::<Value>(&nested(101)).contains("100 deep"));
    assert!(to_string(&Value::list([deepest])).is_err());
}

#[test]
fn a_policy_is_its_nearest_preset_and_changes() {
    let mut policy = Policy::contract();
    policy.max_gas = 5;
    policy.deny = OpcodeSet::new().with(Opcode::Hash);
    let json = r#"{"version":1,"preset":"contract","max_gas":5,"deny":["hash"]}"#;
    assert_eq!(to_string(&policy).unwrap(), json);
    assert_eq!(from_str::<Policy>(json).unwrap(), policy);
    assert_eq!(from_str::<Policy>("{}").unwrap(), Policy::transaction());
    assert_eq!(
        from_str::<Policy>(r#"{"deny":[]}"#).unwrap().deny,
        OpcodeSet::new()
    );
}

#[test]
fn bad_policies_are_refused() {
    for (json, cause) in [
        (r#"{"max_gass":1}"#, "unknown field `max_gass`"),
        (r#"{"max_gas":1,"max_gas":2}"#, "duplicate field"),
        (r#"{"max_gas":null}"#, "invalid type: null"),
        (r#"{"max_gas":-1}"#, "invalid value"),
        (r#"{"max_ram":1073741825}"#, "at most 1073741824"),
        (r#"{"version":2}"#, "unknown rules version 2"),
        (r#"{"preset":"lax"}"#, "`lax`"),
        (r#"{"deny":["hsh"]}"#, "`hsh`"),
        ("[]", "expected an object"),
    ] {
        assert!(refusal::<Policy>(json).contains(cause), "{json}");
    }
}

#[test]
fn facts_round_trip() {
    let facts = Facts {
        height: Some(u32::MAX),
        total_coins: Some(u64::MAX),
        slash: Some(false),
        oracle_root: Some([1; 32]),
        accounts_root: Some([2; 32]),
        channels_root: Some([3; 32]),
        caller: Some(vec![]),
        tx_hash: Some([4; 32]),
        addresses: [(vec![5], vec![6, 7])].into(),
        fields: vec![Value::long(-1), Value::nil()],
        sparse_fields: [(u32::MAX, Value::int(8))].into(),
        empty_fields_from: Some(9),
    };
    assert_eq!(
        from_str::<Facts>(&to_string(&facts).unwrap()).unwrap(),
        facts
    );
    assert_eq!(to_string(&Facts::default()).unwrap(), "{}");
    assert_eq!(
        from_str::<Facts>(r#"{"total_coins":21}"#)
            .unwrap()
            .total_coins,
        Some(21)
    );
}

#[test]
fn bad_facts_are_refused() {
    for (json, cause) in [
        (r#""height":4294967296"#, "invalid value"),
        (r#""total_coins":"18446744073709551616""#, "2^64 - 1"),
        (r#""total_coins":1e3"#, "2^64 - 1"),
        (r#""tx_hash":"00""#, "expected 32 bytes, found 1"),
        (r#""addresses":{"aa":"01","0xAA":"02"}"#, "two addresses"),
        (r#""fields":{"1":"","01":""}"#, "1 stands twice"),
        (r#""fields":{"4294967296":""}"#, "2^32 - 1"),
        (r#""fields":{"0x10":""}"#, "decimal"),
        (r#""fields":null"#, "an array of values, or an object"),
        (r#""heigth":1"#, "unknown field"),
    ] {
        assert!(
            refusal::<Facts>(&format!("{{{json}}}")).contains(cause),
            "{json}"
        );
    }
}

#[test]
fn fields_may_have_gaps() {
    use crate::Context;

    let json = r#"{"fields":{"0":"aa","1":"bb","7":"cc"},"empty_fields_from":6}"#;
    let facts: Facts = from_str(json).unwrap();
    let answers = [0, 1, 2, 6, 7, 8].map(|number| match facts.tx_field(number) {
        Ok(value) => value.to_string(),
        Err(_) => "none".into(),
    });
    assert_eq!(answers, ["0xaa", "0xbb", "none", "[]", "0xcc", "[]"]);
    assert_eq!(to_string(&facts).unwrap(), json);

    let in_any_order: Facts = from_str(r#"{"fields":{"1":"bb","0":"aa"}}"#).unwrap();
    assert_eq!(in_any_order, from_str(r#"{"fields":["aa","bb"]}"#).unwrap());
}
