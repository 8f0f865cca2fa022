//! Runs the tests in a contract's file. `docs/toll.md` has their syntax.

mod made_up;
mod rehearsal;
mod report;
mod run;
mod scene;

pub use rehearsal::{Rehearsal, rehearse};
pub use report::{TestOutcome, TestReport, run_tests};
