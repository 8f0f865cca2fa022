//! The programs in `examples/languages/`.

use std::fs;

use tollscript::{
    Facts, Policy,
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

#[test]
fn hash_lock() {
    let script = compiled(Language::Splash, &example("hash_lock.sc"));
    let accepts = |witness: &str| -> bool {
        let witness = script.compile_witness(
            &Source::new("w", witness),
            Language::Splash,
            &Options::default(),
        );
        let (facts, policy) = (Facts::default(), Policy::transaction());
        verify(
            script.bytecode(),
            witness.unwrap().bytecode(),
            &facts,
            &policy,
        )
        .unwrap()
        .is_accepted()
    };
    assert!(accepts(&example("hash_lock_witness.sc")));
    assert!(!accepts("\"wrong horse\""));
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
