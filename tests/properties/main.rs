//! The invariants hold on generated spends, and the generator reaches what it claims to.
#![cfg(feature = "fuzzing")]

#[cfg(feature = "cli")]
mod contracts;
mod invariants;
mod reach;
#[cfg(feature = "cli")]
mod short_runs;
#[cfg(feature = "cli")]
mod targets;
mod transactions;
