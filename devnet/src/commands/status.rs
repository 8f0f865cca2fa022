//! Where the chain or a transaction stands.

use anyhow::{Result, anyhow};
use clap::Args;
use tollscript::lang::decode_hex;

use super::target::Target;
use crate::answers::Id;

/// Print a validator's height and state hash, or what has become of a transaction, as JSON
#[derive(Debug, Args)]
pub struct Flags {
    /// A transaction's id
    #[arg(value_parser = parse_id)]
    id: Option<Id>,
    #[command(flatten)]
    target: Target,
}

fn parse_id(text: &str) -> Result<Id> {
    let bytes = decode_hex(text)?.try_into();
    Ok(Id(bytes.map_err(|_| anyhow!("an id is 64 digits of hex"))?))
}

pub fn run(flags: Flags) -> Result<()> {
    let client = flags.target.client();
    let answer = match flags.id {
        Some(id) => serde_json::to_string_pretty(&client.progress(id)?)?,
        None => serde_json::to_string_pretty(&client.tip()?)?,
    };
    println!("{answer}");
    Ok(())
}
