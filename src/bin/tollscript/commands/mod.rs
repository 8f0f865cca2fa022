//! One file for each command. A command's summary is the doc comment on its `Flags`.

mod address;
mod block;
mod check;
mod compile;
mod completions;
mod debug;
mod disasm;
mod execution;
mod generate;
mod keygen;
mod merkle;
mod run;
mod sign;
mod toll;
mod trace;
mod tx;
mod vectors;
mod verify;
mod watching;

use clap::{CommandFactory, Parser, Subcommand};

use crate::exit::Exit;

/// Write, check and verify transaction scripts for a gas- and RAM-metered VM.
#[derive(Debug, Parser)]
#[command(name = "tollscript", version, after_help = AFTER_HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  tollscript test vault.toll
  echo '2 3 +' | tollscript run -
  tollscript verify lock.fs --witness spend.fs --context tx.json
  tollscript help verify

Exit status:
  0  accepted, or done
  1  rejected
  2  wrong usage, unreadable input or a compile error";

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Run(run::Flags),
    Verify(verify::Flags),
    Check(check::Flags),
    Trace(trace::Flags),
    Debug(debug::Flags),
    Compile(compile::Flags),
    Test(toll::test::Flags),
    Summary(toll::summary::Flags),
    Spend(toll::spend::Flags),
    Signers(toll::signers::Flags),
    Disasm(disasm::Flags),
    Keygen(keygen::Flags),
    Sign(sign::Flags),
    Merkle(merkle::Flags),
    Address(address::Flags),
    Tx(tx::Flags),
    Block(block::Flags),
    Vectors(vectors::Flags),
    Generate(generate::Flags),
    Completions(completions::Flags),
}

impl Command {
    pub(crate) fn run(&self) -> Exit {
        match self {
            Self::Run(flags) => run::run(flags),
            Self::Verify(flags) => verify::run(flags),
            Self::Check(flags) => check::run(flags),
            Self::Trace(flags) => trace::run(flags),
            Self::Debug(flags) => debug::run(flags),
            Self::Compile(flags) => compile::run(flags),
            Self::Test(flags) => toll::test::run(flags),
            Self::Summary(flags) => toll::summary::run(flags),
            Self::Spend(flags) => toll::spend::run(flags),
            Self::Signers(flags) => toll::signers::run(flags),
            Self::Disasm(flags) => disasm::run(flags),
            Self::Keygen(flags) => keygen::run(flags),
            Self::Sign(flags) => sign::run(flags),
            Self::Merkle(flags) => merkle::run(flags),
            Self::Address(flags) => address::run(flags),
            Self::Tx(flags) => tx::run(flags),
            Self::Block(flags) => block::run(flags),
            Self::Vectors(flags) => vectors::run(flags),
            Self::Generate(flags) => generate::run(flags),
            Self::Completions(flags) => completions::run(flags, Cli::command()),
        }
    }
}
