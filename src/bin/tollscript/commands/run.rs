//! `tollscript run`.

use clap::Args;
use tollscript::{Mode, Policy};

use super::execution::Execution;
use crate::exit::Exit;

/// Execute a program, and print its output or else its stack, gas and RAM
#[derive(Debug, Args)]
#[command(after_help = "\
The default policy is `program`. A SHREK program that ends normally exits with its own code.

Examples:
  echo '2 3 +' | tollscript run -
  tollscript run fib.fs --gas 50_000_000 --json")]
pub(crate) struct Flags {
    #[command(flatten)]
    execution: Execution,
}

pub(super) fn run(flags: &Flags) -> Exit {
    flags.execution.run(Mode::Execute, Policy::program())
}
