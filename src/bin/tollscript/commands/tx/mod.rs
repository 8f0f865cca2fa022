//! `tollscript tx`: one file for each of its commands.

mod apply;
mod build;
mod context;
pub(super) mod flags;
mod mint;
mod show;
mod sign;
mod unlock;
mod verify;

use clap::{Args, Subcommand};

use crate::exit::Exit;

/// Build, read, sign and verify standard transactions
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  tollscript tx mint --pay $(tollscript address alice.key)=1000 > coins.json
  tollscript tx build coins.json --key alice.key --pay $(tollscript address bob.key)=300 --fee 10 > unsigned.json
  tollscript tx show unsigned.json
  tollscript tx sign unsigned.json --key alice.key > signed.json
  tollscript tx verify signed.json")]
pub(crate) struct Flags {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Build(build::Flags),
    Show(show::Flags),
    Sign(sign::Flags),
    Unlock(unlock::Flags),
    Verify(verify::Flags),
    Context(context::Flags),
    Mint(mint::Flags),
    Apply(apply::Flags),
}

pub(super) fn run(flags: &Flags) -> Exit {
    match &flags.command {
        Command::Build(flags) => build::run(flags),
        Command::Show(flags) => show::run(flags),
        Command::Sign(flags) => sign::run(flags),
        Command::Unlock(flags) => unlock::run(flags),
        Command::Verify(flags) => verify::run(flags),
        Command::Context(flags) => context::run(flags),
        Command::Mint(flags) => mint::run(flags),
        Command::Apply(flags) => apply::run(flags),
    }
}
