//! A list of coins, for a wallet.

use std::{
    collections::BTreeSet,
    io::{self, Write},
};

use anyhow::Result;
use clap::Args;
use tollscript::transaction::{Address, CoinFile};

use super::target::{Target, parse_address};
use crate::genesis::CHAIN;

/// Print the coins of some addresses, as the coin file that `tollscript tx build` reads
#[derive(Debug, Args)]
pub struct Flags {
    /// As `tollscript address` prints them
    #[arg(value_name = "ADDRESS", required = true, value_parser = parse_address)]
    addresses: Vec<Address>,
    #[command(flatten)]
    target: Target,
}

pub fn run(flags: Flags) -> Result<()> {
    let client = flags.target.client();
    let mut all = CoinFile::new(CHAIN.clone(), 0, []);
    for address in BTreeSet::from_iter(flags.addresses) {
        let file = client.coins(address)?;
        all.height = file.height;
        all.coins.extend(file.coins);
    }
    writeln!(io::stdout(), "{}", serde_json::to_string_pretty(&all)?)?;
    Ok(())
}
