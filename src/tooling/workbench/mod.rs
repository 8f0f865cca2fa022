//! Watching a run: dry runs, traces, profiles and the debugger. All start from a [`Session`], and
//! run on the VM's own [`Stepper`](crate::Stepper).

mod dry_run;
mod printed;
mod sites;
mod view;

mod ending;
mod profile;
mod session;
mod tracer;

mod debugger;
mod page;
mod stream;

mod watch;

pub use debugger::{Debugger, Reply};
pub use dry_run::DryRun;
pub use ending::Ending;
pub use page::MAX_PAGE_STEPS;
pub use printed::Printed;
pub use profile::{Cost, Profile};
pub use session::Session;
pub use watch::Format;
