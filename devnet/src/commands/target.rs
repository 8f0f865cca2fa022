//! What the client commands share.

use clap::{Args, builder::RangedU64ValueParser};
use tollscript::transaction::{Address, AddressError};

use crate::{
    client::Client,
    genesis::{CHAIN, VALIDATORS},
    ports::Ports,
};

/// The validator that a command asks.
#[derive(Debug, Args)]
pub struct Target {
    /// Which validator to ask, from 0 to 3
    #[arg(long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..VALIDATORS as u64))]
    validator: usize,
    #[command(flatten)]
    ports: Ports,
}

impl Target {
    pub fn client(&self) -> Client {
        Client::new(self.ports.api(self.validator))
    }
}

pub fn parse_address(text: &str) -> Result<Address, AddressError> {
    Address::parse(text.trim(), &CHAIN)
}
