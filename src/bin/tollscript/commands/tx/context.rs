//! `tollscript tx context`.

use std::process::ExitCode;

use clap::Args;

use super::flags::{FileFlags, OutputFlag, check_index};
use crate::{console, exit::Exit};

/// Write what one input's script sees, as a context file
#[derive(Debug, Args)]
#[command(after_help = "\
`verify`, `trace`, `debug` and `sign` take the result as --context.

Examples:
  tollscript tx context unsigned.json --index 0 > context.json
  tollscript trace lock.fs --witness spend.fs --context context.json --policy standard")]
pub(super) struct Flags {
    #[command(flatten)]
    file: FileFlags,
    /// The input, counted from 0
    #[arg(long, value_name = "N")]
    index: usize,
    /// Print it on one line
    #[arg(long, conflicts_with = "output")]
    json: bool,
    #[command(flatten)]
    output: OutputFlag,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let file = flags.file.load()?;
    check_index(&file, flags.index)?;
    let spending = file.spending();
    let Some(facts) = spending.and_then(|known| known.facts(flags.index, file.height)) else {
        let cause = "an input has no `spends`, and the signing hash covers every coin";
        return Err(flags.file.file.fault(cause));
    };
    if !flags.json {
        return flags.output.write(&facts);
    }
    console::print_json(&facts)?;
    Ok(ExitCode::SUCCESS)
}
