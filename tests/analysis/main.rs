//! Static analysis, held against real runs.

#![cfg(all(
    feature = "workbench",
    feature = "fuzzing",
    feature = "cases",
    feature = "wallet"
))]

mod support;

mod attacker;
mod examples;
mod kinds;
mod limits;
mod reports;
mod soundness;
mod warnings;
