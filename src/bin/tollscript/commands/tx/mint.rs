//! `tollscript tx mint`.

use clap::Args;
use tollscript::transaction::CoinFile;

use super::flags::{OutputFlag, Payment, parse_height};
use crate::{
    commands::address::ChainFlag,
    exit::{Exit, Stop},
};

/// Make up coins to try things with, as a coin file
#[derive(Debug, Args)]
#[command(after_help = "\
No network knows these coins. `tx build` spends them, and `tx apply` moves them on.

Examples:
  tollscript tx mint --pay $(tollscript address alice.key)=1000 > coins.json")]
pub(super) struct Flags {
    /// A coin to make, with its data in hex; may be repeated
    #[arg(long, required = true, value_name = Payment::FORM, value_parser = Payment::parse)]
    pay: Vec<Payment>,
    /// The height of the block that mints them
    #[arg(long, value_name = "N", default_value = "0", value_parser = parse_height)]
    height: u32,
    #[command(flatten)]
    chain: ChainFlag,
    #[command(flatten)]
    output: OutputFlag,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let chain = flags.chain.load()?;
    let mut coins = Vec::new();
    let mut supply: u128 = 0;
    for (index, payment) in (0..).zip(&flags.pay) {
        let coin = chain.mint(flags.height, index, payment.output(&chain)?);
        let coin = coin.ok_or(Stop::at("--pay", "an address of all zeros makes no coin"))?;
        supply += u128::from(coin.output.amount);
        coins.push(coin);
    }
    if supply >= 1 << 63 {
        return Err(Stop::at(
            "--pay",
            "a chain's coins must sum to less than 2^63",
        ));
    }
    let next_height = flags.height.checked_add(1);
    let next_height = next_height.ok_or(Stop::at("--height", "no height follows this one"))?;
    flags
        .output
        .write(&CoinFile::new(chain, next_height, coins))
}
