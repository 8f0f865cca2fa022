//! `tollscript tx apply`.

use clap::{Args, ValueHint};
use tollscript::transaction::Validity;

use super::flags::{FileFlags, OutputFlag, load_coins};
use crate::{
    console,
    exit::{Exit, REJECTED},
    input::Input,
};

/// Write a coin file as it is after a block that holds a transaction
#[derive(Debug, Args)]
#[command(after_help = "\
The chain, the coins and the height are the coin file's. If the transaction is not valid on those,
nothing is written and the exit status is 1.

Examples:
  tollscript tx apply signed.json --coins coins.json > later.json")]
pub(super) struct Flags {
    #[command(flatten)]
    file: FileFlags,
    /// The coins before the block
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    coins: Input,
    #[command(flatten)]
    output: OutputFlag,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let (file, mut coins) = (flags.file.load()?, load_coins(&flags.coins)?);
    coins.height = flags.file.height.unwrap_or(coins.height);
    if let Validity::Invalid(refusal) = coins.apply(&file.transaction)? {
        console::error(&format!("invalid at height {}: {refusal}", coins.height));
        return Ok(REJECTED.into());
    }
    flags.output.write(&coins)
}
