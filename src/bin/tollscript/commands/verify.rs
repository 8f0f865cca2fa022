//! `tollscript verify`.

use clap::Args;
use tollscript::{Mode, Policy};

use super::execution::Execution;
use crate::exit::Exit;

/// Decide whether a script accepts a spend, and say why not
#[derive(Debug, Args)]
#[command(after_help = "\
The default policy is `transaction`, and `standard` for Toll. The exit status is 0 if the spend is
accepted and 1 if it is rejected. A dry run exits with 3 if it gets through and 4 if it stops.

Examples:
  tollscript verify lock.fs --witness spend.fs --context tx.json
  tollscript verify lock.hex --witness spend.hex --policy contract --json
  tollscript verify lock.fs --witness spend.fs --context tx.json -D Sig=0x01 --dry-run")]
pub(crate) struct Flags {
    #[command(flatten)]
    execution: Execution,
}

pub(super) fn run(flags: &Flags) -> Exit {
    flags.execution.run(Mode::Verify, Policy::transaction())
}
