//! The virtual machine. `step` defines the rules; `tuned` runs hot code faster, unobservably.
//!
//! Start reading at `machine`: it has the `loader` check the code, steps through it, and judges the
//! final stack.

mod answers;
mod canonicalize;
pub(crate) mod deferral;
mod functions;
mod literals;
mod loader;
mod machine;
pub(crate) mod meters;
mod program;
mod run;
mod slots;
mod stack;
mod state;
mod step;
mod stepper;
mod tuned;
mod verdict;

pub use canonicalize::canonicalize_witness;
pub use machine::{Machine, execute, verify};
pub use state::RunState;
pub use stepper::Stepper;
pub use tuned::Engine;
pub(crate) use verdict::SpendResult;
pub use verdict::{Mode, Outcome, Verdict};
