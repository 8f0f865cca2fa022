//! The programs in `examples/languages/`.

use std::fs;

use tollscript::{
    Facts, Policy, Value,
    lang::{Language, Options, Source},
    verify,
};

use crate::running::{compiled, run_with};

fn example(name: &str) -> String {
    fs::read_to_string(format!(
        "{}/examples/languages/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn output(language: Language, name: &str, stdin: &str) -> String {
    let run = run_with(
        &compiled(language, &example(name)),
        &Policy::program(),
        stdin,
        "2",
    );
    run.result.map(|_| run.output).unwrap()
}

#[test]
fn square_root() {
    let last: f64 = output(Language::Splash, "square_root.sc", "")
        .lines()
        .last()
        .unwrap()
        .parse()
        .unwrap();
    assert!((last - 2_f64.sqrt()).abs() < 1e-15);
}

fn accepts(lock: &str, witness: &str, facts: &Facts) -> bool {
    let script = compiled(Language::Splash, &example(lock));
    let source = Source::new("w", witness);
    let witness = script
        .compile_witness(&source, Language::Splash, &Options::default())
        .unwrap();
    let verdict = verify(
        script.bytecode(),
        witness.bytecode(),
        facts,
        &Policy::transaction(),
    );
    verdict.unwrap().is_accepted()
}

#[test]
fn hash_lock() {
    let facts = Facts::default();
    assert!(accepts(
        "hash_lock.sc",
        &example("hash_lock_witness.sc"),
        &facts
    ));
    assert!(!accepts("hash_lock.sc", "\"wrong horse\"", &facts));
}

#[test]
fn key_lock_and_time_lock() {
    let context: serde_json::Value = serde_json::from_str(&example("context.json")).unwrap();
    let tx_hash = hex::decode(context["tx_hash"].as_str().unwrap()).unwrap();
    let facts_from = |min_height: u32| -> Facts {
        let mut facts = Facts::default();
        facts.tx_hash = tx_hash.clone().try_into().ok();
        facts.fields = vec![Value::int(min_height); 9];
        facts
    };
    let signature = example("key_lock_witness.sc");
    let late = facts_from(840_001);
    let mut other = late.clone();
    other.tx_hash = Some([1; 32]);
    for lock in ["key_lock.sc", "time_lock.sc"] {
        assert!(accepts(lock, &signature, &late));
        assert!(!accepts(lock, &signature, &other));
        for witness in ["", "0x", "TRUE", "1"] {
            assert!(!accepts(lock, witness, &late), "{witness}");
        }
    }
    assert!(!accepts("time_lock.sc", &signature, &facts_from(840_000)));
}

#[test]
fn collatz() {
    assert_eq!(
        output(Language::Shrek, "collatz.shrek", ""),
        "6\n3\n10\n5\n16\n8\n4\n2\n1\n"
    );
}

#[test]
fn primes() {
    let expected = (2..50).filter(|number| (2..*number).all(|divisor| number % divisor != 0));
    assert_eq!(
        output(Language::Nsg, "primes.nsg", ""),
        expected
            .map(|prime| format!("{prime}\n"))
            .collect::<String>()
    );
}

#[test]
fn gcd() {
    assert_eq!(
        output(Language::Slg, "gcd.slg", "84\n36\n"),
        "{\"&divisor\": 12}\n"
    );
}
