//! Generated Toll contracts, held against a plain evaluator that shares no code with the compiler.
//!
//! The evaluator lists every way of a contract and writes its witness from the manual. The VM must
//! accept just the ways that hold, the planner must find the cheapest, and a relayer must find none.

// A module uses only those listed before it.
mod tree;
mod world;

mod evaluate;
mod layout;
mod ways;

mod generate;
mod values;

mod judge;
mod relayer;

use std::{fmt::Debug, thread};

use tollscript::{
    Policy,
    analysis::{self, Report},
    lang::{Options, Source},
    toll::Contract,
    transaction::Chain,
};

use generate::{Generated, generate};
use judge::Judge;
use layout::Layout;
use relayer::Relayer;
use tree::Tree;
use ways::Walk;
use world::Tape;

/// How many worlds a contract is tried in.
const WORLDS: usize = 4;
/// What a plan may change, so that a contract which reads it may gain or lose ways.
const PLANNED: [&str; 4] = ["tx.gas", "tx.min_height", "tx.max_height", "coin.min_age"];

/// What one input has put to the test.
#[derive(Debug, Default)]
#[allow(
    dead_code,
    reason = "the seeded test reads it, and the fuzzer does not"
)]
pub(crate) struct Tried {
    /// The source, if it compiles.
    pub(crate) source: Option<String>,
    /// What `check` says that the source has not earned. Only the seeded test holds this against
    /// it, since paths that the analysis has merged may add a warning.
    pub(crate) unearned: Vec<String>,
    pub(crate) spendable_worlds: usize,
    pub(crate) unspendable_worlds: usize,
    /// Those in which ways of different gas were open to the spender.
    pub(crate) worlds_with_a_choice: usize,
    pub(crate) plans: usize,
    pub(crate) forgeries: usize,
}

/// Prints what a failure is about.
struct Shown<'a>(&'a dyn Debug);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("{:?}", self.0);
        }
    }
}

/// The source of the contract that this input generates, with no parameters to give.
pub(super) fn source_without_parameters(input: &[u8]) -> Option<String> {
    let tree = generate(&mut Tape(input)).tree;
    tree.parameters.is_empty().then(|| tree.to_string())
}

pub(crate) fn contracts(input: &[u8]) -> Tried {
    // The two parts are apart so that a fuzzer can change the worlds and keep the contract.
    let (for_contract, for_worlds) = input.split_at(input.len() / 2);
    let generated = generate(&mut Tape(for_contract));
    let (tree, source) = (&generated.tree, generated.tree.to_string());
    let shown = format_args!("{source}");
    let _source = Shown(&shown);
    let mut tried = Tried::default();
    let Some(contract) = compile(&generated, &source) else {
        return tried;
    };
    let summary = contract.summary();
    // The evaluator knows nothing of gas limits.
    if summary
        .paths
        .iter()
        .any(|path| path.most_gas >= Policy::standard().max_gas)
    {
        return tried;
    }
    let report = analysis::check_compiled(contract.script(), None, &Default::default()).unwrap();
    tried.unearned = unearned(tree, &source, &report);
    let is_settled = !PLANNED.iter().any(|fact| source.contains(fact));

    let tape = &mut Tape(for_worlds);
    let mut first = generated.world.clone();
    first.move_to(contract.address(Chain::STANDARD_POLICY));
    for number in 0..WORLDS {
        let world = if number == 0 {
            first.clone()
        } else {
            first.varied(tape, tree)
        };
        let _world = Shown(&world);
        let walks = Walk::all(tree, &world);
        let mut judge = Judge::new(tree, &contract, &world);
        let taken = judge.run_ways(&walks);
        judge.check_spend(&taken);
        let least = taken.iter().map(|taken| taken.gas).min();
        tried.plans += usize::from(judge.check_plan(least.filter(|_| is_settled)));
        if taken.is_empty() {
            tried.unspendable_worlds += 1;
            continue;
        }
        tried.spendable_worlds += 1;
        tried.worlds_with_a_choice += usize::from(taken.iter().any(|way| Some(way.gas) != least));
        for way in &taken {
            match &report.bounds {
                Ok(bounds) => assert!(way.gas <= bounds.gas, "{} gas: {bounds:?}", way.gas),
                Err(reason) => assert!(!report.gaps.is_empty(), "{reason:?}"),
            }
            let path = summary
                .paths
                .iter()
                .find(|path| path.name == way.walk.path.name);
            assert!(
                way.gas <= path.unwrap().most_gas,
                "{} gas: {summary:?}",
                way.gas
            );
        }

        let valid = &taken[tape.below(taken.len())];
        if tree.paths.iter().all(|path| !path.is_hidden) {
            assert_eq!(
                judge.gas_under(&valid.witness, &Policy::transaction()),
                Some(valid.gas)
            );
        }
        judge.check_misfits(valid);
        let relayer = Relayer {
            judge: &judge,
            walk: valid.walk,
            way: &valid.way,
            values: &valid.values,
        };
        tried.forgeries += relayer.attack(tape);
    }
    tried.source = Some(source.clone());
    tried
}

/// The generator makes no error but those that it allows for here.
fn compile(generated: &Generated, source: &str) -> Option<Contract> {
    let tree = &generated.tree;
    let mut options = Options::default();
    for (name, _, value) in &tree.parameters {
        options.defines.insert(name.clone(), value.to_string());
    }
    let error = match Contract::compile(&Source::new("generated.toll", source), &options) {
        Ok(contract) => return Some(contract),
        Err(error) => error,
    };
    let is_impossible = tree
        .paths
        .iter()
        .any(|path| Layout::of(tree, path).is_none());
    let says = |text| error.message().contains(text);
    let is_earned = (is_impossible && says("can never be taken"))
        || (generated.is_careless && says("without a pinned signer"))
        || says("`max_script_bytes` allows")
        || says("`max_gas` allows");
    assert!(is_earned, "{error}");
    None
}

/// The gaps and warnings of `check` that would be the compiler's fault.
fn unearned(tree: &Tree, source: &str, report: &Report) -> Vec<String> {
    let has_open_path = tree.paths.iter().any(|path| path.is_open);
    let mut found = Vec::from_iter(report.gaps.iter().map(|gap| format!("{gap:?}")));
    for warning in &report.warnings {
        let is_earned = match warning.kind.name() {
            "unsigned_path" | "witness_chosen_key" => has_open_path,
            "replayable_signature" => {
                source.contains("attested") && (has_open_path || warning.is_note)
            }
            "duplicate_key" => source.matches("attested").count() > 1,
            // The generator writes what no author would: `x == x`, a bool that nothing uses, tests
            // that contradict each other, and one key for two people.
            "constant_comparison" | "dropped_test" | "dead_branch" | "unreachable_code" => true,
            "never_accepts" | "key_in_two_roles" => true,
            _ => warning.is_note,
        };
        if !is_earned {
            found.push(format!("{warning:?}"));
        }
    }
    found
}
