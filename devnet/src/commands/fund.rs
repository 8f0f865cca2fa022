//! A payment from the faucet.

use anyhow::{Result, anyhow};
use clap::Args;
use tollscript::{
    lang::decode_hex,
    transaction::{Address, Output},
};

use super::target::{Target, parse_address};
use crate::{faucet, genesis::CHAIN};

/// Pay an address from the faucet, and wait until that is final
#[derive(Debug, Args)]
pub struct Flags {
    /// As `tollscript address` prints it
    #[arg(value_parser = parse_address)]
    address: Address,
    /// How much
    #[arg(default_value_t = 1_000_000)]
    amount: u64,
    /// The new coin's data, such as a contract's state
    #[arg(long, value_name = "HEX", default_value = "")]
    data: String,
    #[command(flatten)]
    target: Target,
}

pub fn run(flags: Flags) -> Result<()> {
    let mut output = Output::new(flags.address, flags.amount);
    output.data = decode_hex(&flags.data).map_err(|cause| anyhow!("--data: {cause}"))?;
    let (id, height) = faucet::pay(&flags.target.client(), &[output])?;
    println!("paid {} to {}", flags.amount, flags.address.to_text(&CHAIN));
    println!("{id} is final at height {height}");
    Ok(())
}
