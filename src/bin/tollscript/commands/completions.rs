//! `tollscript completions`.

use std::{io::Write, process::ExitCode};

use clap::{Args, Command};
use clap_complete::Shell;

use crate::{console, exit::Exit};

/// Print a completion script for a shell
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  source <(tollscript completions bash)
  tollscript completions fish > ~/.config/fish/completions/tollscript.fish")]
pub(crate) struct Flags {
    /// The shell to complete in
    shell: Shell,
}

pub(super) fn run(flags: &Flags, mut command: Command) -> Exit {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(flags.shell, &mut command, "tollscript", &mut script);
    let mut out = console::results();
    out.write_all(&script)?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
