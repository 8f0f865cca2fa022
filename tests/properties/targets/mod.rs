//! The bodies of the fuzz targets. `fuzz/` runs them under libFuzzer, and `short_runs` on seeded input.

mod analysis;
mod block;
mod chain;
pub(crate) mod contracts;
mod files;
pub(crate) mod seeds;
mod sources;
mod spends;
mod transactions;

use tollscript::lang::Language;

/// What is done with a fuzzer's input, and the inputs to start from.
pub(crate) struct Target {
    pub(crate) name: &'static str,
    /// Panics on a find.
    pub(crate) run: fn(&[u8]),
    pub(crate) seeds: fn() -> Vec<Vec<u8>>,
}

const fn target(name: &'static str, run: fn(&[u8]), seeds: fn() -> Vec<Vec<u8>>) -> Target {
    Target { name, run, seeds }
}

const TARGETS: &[Target] = &[
    target("raw_bytes", spends::raw_bytes, seeds::raw_spends),
    target("programs", spends::programs, seeds::tapes),
    target("tuned", spends::tuned, seeds::tapes),
    target("stricter", spends::stricter, seeds::tapes),
    target("block", block::block, seeds::blocks),
    target("transactions", transactions::blocks, seeds::tapes),
    target(
        "transaction_bytes",
        transactions::bytes,
        transactions::byte_seeds,
    ),
    target("round_trip", sources::round_trip, seeds::scripts),
    target(
        "forth",
        |input| sources::source(Language::Forth, input),
        || seeds::sources(Language::Forth),
    ),
    target(
        "splash",
        |input| sources::source(Language::Splash, input),
        || seeds::sources(Language::Splash),
    ),
    target(
        "shrek",
        |input| sources::source(Language::Shrek, input),
        || seeds::sources(Language::Shrek),
    ),
    target(
        "nsg",
        |input| sources::source(Language::Nsg, input),
        || seeds::sources(Language::Nsg),
    ),
    target(
        "slg",
        |input| sources::source(Language::Slg, input),
        || seeds::sources(Language::Slg),
    ),
    target("toll", sources::toll, seeds::toll_sources),
    target(
        "contracts",
        |input| drop(contracts::contracts(input)),
        || (0..200).map(seeds::contract_tape).collect(),
    ),
    target("files", files::files, seeds::files),
    target("check", analysis::check, seeds::analysed),
];

pub(crate) fn named(name: &str) -> &'static Target {
    TARGETS
        .iter()
        .find(|target| target.name == name)
        .unwrap_or_else(|| panic!("no target is named {name}"))
}

/// A message about hostile input must be safe to print, and must not grow with that input.
fn assert_printable(message: &str) {
    assert!(
        !message.is_empty() && message.len() < 20_000,
        "a message has {} bytes",
        message.len()
    );
    assert!(
        !message.contains(|letter: char| letter.is_control() && letter != '\n'),
        "{message:?}"
    );
}
