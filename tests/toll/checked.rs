//! `check --strict` passes on the compiler's output, but for what `open` paths and attestations earn.

#![cfg(feature = "workbench")]

use std::fs;

use tollscript::{
    analysis::{self, check_compiled},
    lang::{Options, Source},
    toll::{Contract, rehearse},
    wallet::Key,
};

use crate::support::*;

/// A contract with these paths, and made-up values for its parameters.
fn with_paths(paths: &str) -> String {
    format!(
        r#"contract T(
            a: key, b: key, c: key, keys: [key; 3], teams: [[key; 3]; 2], lock: digest, root: digest,
            to: address, n: int, names: [bytes[..5]; 2], prices: [int; 3],
        ) {{ state {{ owner: key, heir: key, count: int, root: digest }} {paths} }}
        setup {{ n = 10; names = ["ash", "birch"]; prices = [1, 20, 300]; }}"#
    )
}

fn made_up(text: &str) -> Contract {
    let made = rehearse(&Source::new("t.toll", text), "", &Options::default());
    made.unwrap_or_else(|error| panic!("{error}")).contract
}

/// The names of the warnings, once it is known that every path was followed.
#[track_caller]
fn findings(contract: &Contract) -> Vec<&'static str> {
    let script = contract.script();
    let report = check_compiled(script, None, &analysis::Options::default()).unwrap();
    let is_whole = report.gaps.is_empty() && report.bounds.is_ok();
    assert!(is_whole, "{}\n{report:?}", script.source().text());
    let warnings = report.warnings.iter().filter(|warning| !warning.is_note);
    warnings.map(|warning| warning.kind.name()).collect()
}

#[track_caller]
fn has_only_what_it_earns(text: &str) {
    let contract = made_up(text);
    let is_open = contract.summary().paths.iter().any(|path| path.is_open);
    for name in findings(&contract) {
        let is_earned = match name {
            "unsigned_path" | "witness_chosen_key" => is_open,
            "replayable_signature" => is_open && text.contains("attested("),
            _ => false,
        };
        assert!(is_earned, "{name} in {text}");
    }
}

#[test]
fn every_form() {
    let lines = include_str!("checked.txt").lines();
    let forms = Vec::from_iter(lines.filter(|line| line.contains("path ")));
    assert!(forms.len() > 50);
    for paths in forms {
        has_only_what_it_earns(&with_paths(paths));
    }
}

#[test]
fn the_shipped_contracts() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/contracts");
    let files = fs::read_dir(folder)
        .unwrap()
        .map(|file| file.unwrap().path());
    let contracts = Vec::from_iter(files.filter(|file| file.extension() == Some("toll".as_ref())));
    assert!(contracts.len() >= 8);
    for file in contracts {
        has_only_what_it_earns(&fs::read_to_string(file).unwrap());
    }
}

#[test]
fn large_contracts() {
    let keys = (0..60).map(|n| literal(Key::from_secret(&[n; 32]).public_key()));
    let keys = Vec::from_iter(keys);
    let signed = Vec::from_iter(keys.iter().map(|key| format!("signed({key})")));
    for paths in [
        format!("path p() {{ require 40 of signed({}); }}", keys.join(",")),
        format!("path p() {{ require 10 of ({}); }}", signed[..20].join(",")),
        (0..200)
            .map(|n| format!("path p{n}(x: int) {{ require signed(a) and x == {n}; }}"))
            .collect(),
    ] {
        has_only_what_it_earns(&with_paths(&paths));
    }
}

/// The compiler allows these, and the script does what the source says.
#[test]
fn a_slip_in_the_source_is_still_found() {
    for (paths, name) in [
        (
            "path p() { require signed(a) and 1 of signed(a, b); }",
            "key_in_two_roles",
        ),
        (
            "path p(x: int) { require signed(a) and x > 5 and x < 3; } path q() { require signed(b); }",
            "dead_branch",
        ),
    ] {
        let found = findings(&made_up(&with_paths(paths)));
        assert!(found.contains(&name), "{found:?}");
    }
}
