//! `tollscript tx show`.

use std::process::ExitCode;

use clap::Args;
use tollscript::wallet::describe;

use super::flags::FileFlags;
use crate::{console, exit::Exit};

/// Show who is paid what, the fee and the time limits
#[derive(Debug, Args)]
#[command(after_help = "\
Read this before you sign. It is no verdict: `tx verify` gives that.

Examples:
  tollscript tx show unsigned.json
  tollscript tx show signed.json --json")]
pub(super) struct Flags {
    #[command(flatten)]
    file: FileFlags,
    /// Print an object of the id, bytes, gas, fee, signing hashes and new coins
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let file = flags.file.load()?;
    if flags.json {
        console::print_json(&file.summary())?;
    } else {
        console::print_line(describe(&file))?;
    }
    Ok(ExitCode::SUCCESS)
}
