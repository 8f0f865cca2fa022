//! Runs the tests in a contract's file. `docs/toll.md` has their syntax.

mod made_up;
mod report;
mod run;
mod scene;

pub use report::{TestOutcome, TestReport, run_tests};
