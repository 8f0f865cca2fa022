//! What can be said of a script without running it: who allows it, what it needs, the most that it
//! costs, and its likely mistakes. `docs/check.md` has the details.

// Each module uses only those above it.

mod effort;
mod named;

mod code;
mod values;

mod options;
mod warning;

mod report;

mod cost;
mod reach;
mod reasoning;

mod findings;
mod path;

mod explore;
mod review;

mod check;
mod diagnostics;

mod compiled;

pub use check::check;
pub use compiled::check_compiled;
pub use options::{CheckError, Options};
pub use report::{
    Bounds, FactRead, Gap, GapKind, NoBound, PresetCheck, Report, Role, WitnessNeeds,
};
pub use warning::{Warning, WarningKind};
