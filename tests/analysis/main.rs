//! Static analysis, held against real runs.

#![cfg(all(feature = "workbench", feature = "fuzzing", feature = "cases"))]

mod support;

mod examples;
mod limits;
mod reports;
mod soundness;
mod warnings;
