//! Locks without covenants, against the cheapest Forth that we could write with the same promises.
//!
//! The Forth is in `by_hand/`. `docs/contracts.md` has the figures.

use std::{fs, path::Path};

use tollscript::{
    Facts, Policy,
    analysis::check_compiled,
    crypto::sha256,
    lang::{self, Compiled, Language, Options, Source},
    toll::{Assets, Contract},
    verify,
    wallet::MerkleTree,
};

use crate::support::{
    SECRET, compile, compile_with, draft, facts_of, filled, holding, key, leaves, literal, options,
};

/// Toll may use this many hundredths of the Forth's gas.
const MOST_PERCENT: u64 = 115;

/// What a relayer can put into any witness.
#[rustfmt::skip]
const PUBLIC_VALUES: [&str; 11] = [
    "0", "1", "2", "long 0", "long 1", "0x", "0x00", "0x01", "nil", "Secret", "Bob",
];

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn shipped(name: &str, defines: &[(&str, &str)]) -> Contract {
    let source = read(&format!("examples/contracts/{name}.toll"));
    compile_with(&source, &options(defines))
}

/// One lock in both languages, and a transaction in which all its time locks hold.
struct Pair {
    name: &'static str,
    toll: Contract,
    forth: Compiled,
    forth_options: Options,
    facts: Facts,
}

impl Pair {
    fn new(name: &'static str, toll: Contract) -> Self {
        let mut file = draft(&toll);
        file.transaction.body.min_height = 1_000;
        file.transaction.body.inputs[0].min_age = 50_000;
        let facts = facts_of(&file);

        let mut forth_options = options(&[("Lock", "$lock"), ("Root", "$root")]);
        forth_options.canonical_witness = true;
        let mut define = |name: &str, value: &[u8]| {
            forth_options.defines.insert(name.into(), literal(value));
        };
        for (name, letter) in ["Alice", "Bob", "Carol", "Dave"].into_iter().zip('a'..) {
            let signature = key(letter).sign(&facts.tx_hash.unwrap());
            define(name, &key(letter).public_key());
            define(&format!("{name}Signs"), &signature);
        }
        define("AliceHash", &sha256(&key('a').public_key()));
        define("AliceProof", &MerkleTree::new(leaves()).proof(0).unwrap());
        define("Secret", &SECRET);
        define("CarolSaysYes", &key('c').sign(b"yes"));

        let source = Source::new(name, &read(&format!("tests/toll/by_hand/{name}.fs")));
        let forth = lang::compile(&source, Language::Forth, &forth_options).unwrap();
        let mut check = tollscript::analysis::Options::default();
        check.policy = Some(Policy::standard());
        let report = check_compiled(&forth, None, &check).unwrap();
        assert!(report.is_clean(), "{name}: {report:#?}");
        Self {
            name,
            toll,
            forth,
            forth_options,
            facts,
        }
    }

    fn forth_witness(&self, parts: &[&str]) -> Vec<u8> {
        let source = Source::new("witness", &parts.join(" "));
        let witness = self
            .forth
            .compile_witness(&source, Language::Forth, &self.forth_options);
        witness.unwrap().bytecode().to_vec()
    }

    fn forth_gas(&self, witness: &[u8]) -> Option<u64> {
        let verdict = verify(
            self.forth.bytecode(),
            witness,
            &self.facts,
            &Policy::standard(),
        );
        Some(verdict.unwrap().into_result().ok()?.gas_used)
    }

    /// The comparison is fair only if the Forth, too, leaves a relayer nothing to change.
    fn assert_rigid(&self, parts: &[&str]) {
        let valid = self.forth_witness(parts);
        for at in 0..parts.len() {
            let (before, after) = (&parts[..at], &parts[at + 1..]);
            let mut changed = vec![[before, after].concat()];
            for other in PUBLIC_VALUES.iter().chain(parts) {
                changed.push([before, &[other], after].concat());
                changed.push([before, &[other, parts[at]], after].concat());
            }
            for parts in changed {
                let witness = self.forth_witness(&parts);
                let is_refused = witness == valid || self.forth_gas(&witness).is_none();
                assert!(is_refused, "{} accepts {parts:?}", self.name);
            }
        }
    }

    /// Spends both locks, the Forth by a witness of these parts.
    #[track_caller]
    fn compare(&self, assets: &Assets, parts: &[&str]) {
        let spend = self.toll.spend(assets, &self.facts).unwrap();
        let by_hand = self.forth_gas(&self.forth_witness(parts)).unwrap();
        self.assert_rigid(parts);

        let (gas, percent) = (spend.gas_used, (spend.gas_used * 200 / by_hand).div_ceil(2));
        let thousands = |gas: u64| format!("{},{:03}", gas / 1_000, gas % 1_000);
        let row = format!(
            "| {} | `{}` | {} | {} | {}.{:02}x |",
            self.name,
            spend.path,
            thousands(gas),
            thousands(by_hand),
            percent / 100,
            percent % 100,
        );
        assert!(gas * 100 <= by_hand * MOST_PERCENT, "{row}");
        assert!(
            read("docs/contracts.md").contains(&row),
            "the manual lacks {row}"
        );
    }
}

#[test]
fn the_shipped_multisig() {
    let defines = [
        ("owners", "[$a, $b, $c]"),
        ("heir", "$d"),
        ("delay", "50_000"),
    ];
    let pair = Pair::new("multisig", shipped("multisig", &defines));
    pair.compare(&holding("ac"), &["CarolSigns", "0", "AliceSigns", "0"]);
    pair.compare(&holding("d"), &["DaveSigns", "1"]);
}

#[test]
fn the_shipped_swap() {
    let defines = [
        ("receiver", "$a"),
        ("sender", "$b"),
        ("lock", "$lock"),
        ("timeout", "1_000"),
    ];
    let pair = Pair::new("swap", shipped("swap", &defines));
    pair.compare(&holding("a").secret(SECRET), &["AliceSigns", "Secret", "0"]);
    pair.compare(&holding("b"), &["BobSigns", "1"]);
}

#[test]
fn one_key_or_its_hash() {
    let toll = compile("path spend() { require signed($a); }");
    Pair::new("key", toll).compare(&holding("a"), &["AliceSigns"]);

    let hash = literal(sha256(&key('a').public_key()));
    let toll = compile(&format!(
        "path spend(k: key) {{ require sha256(k) == {hash} and signed(k); }}"
    ));
    let assets = holding("a").argument("k", filled("$a"));
    Pair::new("key-hash", toll).compare(&assets, &["AliceSigns", "Alice"]);
}

#[test]
fn two_of_three() {
    let toll = compile("path spend() { require 2 of signed($a, $b, $c); }");
    Pair::new("two-of-three", toll).compare(&holding("ac"), &["CarolSigns", "0", "AliceSigns"]);
}

#[test]
fn an_allow_list() {
    let toll = compile("path spend(k: key) { require member($root, k) and signed(k); }");
    let assets = holding("a").argument("k", filled("$a")).leaves(leaves());
    Pair::new("allow-list", toll).compare(&assets, &["AliceSigns", "AliceProof", "Alice"]);
}

#[test]
fn an_oracles_answer() {
    let toll = compile(
        r#"path yes() { require signed($a) and attested($c, "yes"); }
           path no() { require signed($b) and attested($c, "no"); }"#,
    );
    let assets = holding("a").attestation(key('c').sign(b"yes"));
    Pair::new("oracle", toll).compare(&assets, &["AliceSigns", "CarolSaysYes", "0"]);
}

#[test]
fn hidden_paths() {
    let toll = compile(
        "hidden path everyday() { require signed($a); }
         hidden path recovery() { require signed($b) and after(1_000); }",
    );
    let pair = Pair::new("hidden", toll);
    pair.compare(&holding("a"), &["include everyday", "AliceSigns", "0"]);
    pair.compare(&holding("b"), &["include recovery", "BobSigns", "1"]);
}
