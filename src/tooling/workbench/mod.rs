//! Watching a run: dry runs, traces, profiles and the debugger.

mod dry_run;

pub use dry_run::DryRun;
