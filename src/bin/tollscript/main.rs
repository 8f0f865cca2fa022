//! The `tollscript` command: flags, files and printing around the library.

mod code;
mod commands;
mod console;
mod exit;
mod flags;
mod input;
mod spend;
mod streams;

use std::process::ExitCode;

use clap::Parser;

/// Write, check and verify transaction scripts for a gas- and RAM-metered VM.
#[derive(Debug, Parser)]
#[command(name = "tollscript", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const AFTER_HELP: &str = "\
Examples:
  echo '2 3 +' | tollscript run -
  tollscript verify lock.fs --witness spend.fs --context tx.json
  tollscript help verify

Exit status:
  0  accepted, or done
  1  rejected
  2  wrong usage, unreadable input or a compile error";

fn main() -> ExitCode {
    Cli::parse()
        .command
        .run()
        .unwrap_or_else(exit::Stop::report)
}
