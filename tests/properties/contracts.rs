//! Seeded contracts agree with the plain evaluator, and they reach what the generator claims to.

use std::panic;

use crate::targets::{
    contracts::{Tried, contracts},
    seeds::contract_tape,
};

const SEEDS: usize = 80;

/// Each must stand in a contract that compiles.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "open path", "hidden path", "open hidden path", "state {", "state.", "let ", " else if ",
    ": bool", ": bytes[..", ": [key; ", " + ", " - ", " * ", " / ", " % ", " ++ ", " == ", " != ",
    " < ", " <= ", " > ", " >= ", "not ", " and ", " or ", "min(", "max(", "len(", "sha256(",
    "bytes(", "int(", "key(", "address(", "digest(", "coin.data", "tx.fee", "tx.outputs[",
    "tx.coins[", "pays(", "continues(", "sends(", "signed(", "2 of signed(", "1 of (", "2 of (",
    "after(", "before(", "aged(", "revealed(", "attested(", "member(",
];

#[test]
fn the_script_and_the_planner_agree_with_the_evaluator() {
    let tried = Vec::from_iter((0..SEEDS).map(|seed| {
        let outcome = panic::catch_unwind(|| contracts(&contract_tape(seed)));
        let tried = outcome.unwrap_or_else(|_| panic!("seed {seed} fails"));
        assert!(tried.unearned.is_empty(), "seed {seed}: {tried:#?}");
        tried
    }));

    let sources = Vec::from_iter(tried.iter().filter_map(|tried| tried.source.as_ref()));
    assert!(sources.len() > SEEDS * 2 / 3, "{} compile", sources.len());
    for form in FORMS {
        let is_reached = sources.iter().any(|source| source.contains(form));
        assert!(is_reached, "no contract has `{form}`");
    }
    let total = |count: fn(&Tried) -> usize| tried.iter().map(count).sum::<usize>();
    assert!(total(|tried| tried.spendable_worlds) > SEEDS);
    assert!(total(|tried| tried.unspendable_worlds) > SEEDS / 2);
    assert!(total(|tried| tried.worlds_with_a_choice) > SEEDS / 2);
    assert!(total(|tried| tried.plans) > SEEDS);
    assert!(total(|tried| tried.forgeries) > 50 * SEEDS);
}
