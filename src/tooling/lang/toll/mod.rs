//! The compiler of Toll, the contract language. `docs/toll.md` is its reference, and
//! `docs/toll-bytecode.md` describes what it writes.
//!
//! A module uses only those listed before it.

#![cfg_attr(
    not(feature = "wallet"),
    allow(
        dead_code,
        unused_imports,
        reason = "only the planner and the runner of tests use some parts"
    )
)]

// Values and types.
mod limits;
pub(crate) mod operations;
pub(crate) mod types;

// From text to a checked contract.
pub(crate) mod syntax;

pub(crate) mod contract;
pub(crate) mod literals;

pub(crate) mod checker;
pub(crate) mod rules;

// From that to code, and what the code costs.
pub(crate) mod steps;

pub(crate) mod program;

mod codegen;
pub(crate) mod cost;

pub(crate) mod compile;

pub(crate) mod witnesses;
