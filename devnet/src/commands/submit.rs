//! Sending a transaction file.

use std::{
    fs::File,
    io::{self, BufReader},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use tollscript::{cases::read_transaction, transaction::TransactionFile};

use super::target::Target;
use crate::{answers::Id, genesis::CHAIN};

/// Submit a signed transaction, and wait until it is final. The status is 1 if it is refused
#[derive(Debug, Args)]
pub struct Flags {
    /// A transaction file made by `tollscript`; `-` is standard input
    file: PathBuf,
    /// End as soon as the mempool has it
    #[arg(long)]
    no_wait: bool,
    #[command(flatten)]
    target: Target,
}

pub fn run(flags: Flags) -> Result<()> {
    let file = read(&flags.file).with_context(|| format!("{:?}", flags.file))?;
    // The validator would only say that its coins are missing.
    ensure!(
        file.chain.id == CHAIN.id,
        "it is for the chain {}; build it from what `tollscript-devnet coins` prints",
        Id(file.chain.id)
    );
    let client = flags.target.client();
    if flags.no_wait {
        println!("{} is pending", client.submit(&file.transaction)?);
    } else {
        let (id, height) = client.confirm(&file.transaction)?;
        println!("{id} is final at height {height}");
    }
    Ok(())
}

fn read(path: &Path) -> Result<TransactionFile> {
    if path == "-" {
        return Ok(read_transaction(io::stdin().lock())?);
    }
    Ok(read_transaction(BufReader::new(File::open(path)?))?)
}
