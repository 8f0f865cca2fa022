//! `tollscript signers`: one file for each step.

mod round;

mod finish;
mod plan;
mod show;
mod sign;

use clap::{Args, Subcommand};

use crate::exit::Exit;

/// Spend a Toll contract's coin with signers who are apart, through a file that they pass round
#[derive(Debug, Args)]
#[command(after_help = "\
Each step takes the contract and its -D from whoever runs it, and trusts nothing in the file.

Examples:
  tollscript signers plan joint.toll -D ... --tx draft.json --signer 0x... --signer 0x... > round.json
  tollscript signers show joint.toll -D ... --file round.json
  tollscript signers sign joint.toll -D ... --file round.json --key alice.key > alice.json
  tollscript signers sign joint.toll -D ... --file alice.json --signature 0x... > both.json
  tollscript signers finish joint.toll -D ... --file both.json > signed.json")]
pub(crate) struct Flags {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Plan(plan::Flags),
    #[command(visible_alias = "messages")]
    Show(show::Flags),
    #[command(visible_alias = "add")]
    Sign(sign::Flags),
    Finish(finish::Flags),
}

pub(crate) fn run(flags: &Flags) -> Exit {
    let (ended, as_json) = match &flags.command {
        Command::Plan(flags) => (plan::run(flags), flags.result.json),
        Command::Show(flags) => (show::run(flags), flags.json),
        Command::Sign(flags) => (sign::run(flags), flags.result.json),
        Command::Finish(flags) => (finish::run(flags), flags.result.json),
    };
    ended.map_err(|stop| stop.in_json(as_json))
}
