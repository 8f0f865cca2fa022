//! Payments from the genesis coins. Their key is public, so the client signs and no server is needed.

use anyhow::Result;
use tollscript::{
    transaction::{Output, TransactionFile},
    wallet::{Fee, TransactionBuilder},
};

use crate::{
    answers::{Id, Problem},
    client::{Client, wait_for},
    genesis::{CHAIN, address_of, faucet_key},
};

pub const FEE: Fee = Fee::per_million_gas(100);

/// Pays `outputs`, and waits until they are final. Gives the transaction's id and its height.
pub fn pay(client: &Client, outputs: &[Output]) -> Result<(Id, u32)> {
    wait_for("a free coin of the faucet", || {
        let file = payment(client, outputs)?;
        match client.confirm(&file.transaction) {
            Err(cause) if cause.downcast_ref().is_some_and(is_lost_race) => Ok(None),
            applied => applied.map(Some),
        }
    })
}

/// Whether another user has drawn on the same coin.
fn is_lost_race(problem: &Problem) -> bool {
    ["conflict", "missing_coin"].contains(&problem.error.as_str())
}

fn payment(client: &Client, outputs: &[Output]) -> Result<TransactionFile> {
    let key = faucet_key();
    let coins = client.coins(address_of(&key))?;
    let mut builder = TransactionBuilder::new(&CHAIN, coins.height);
    for output in outputs {
        builder.output(output.clone());
    }
    // Two users who ask for the same at once must not make one transaction between them.
    builder.max_height(u32::MAX - rand::random_range(0..1 << 30));
    builder.fund_from(&key.public_key(), coins.coins);
    let mut file = builder.change(address_of(&key)).build(FEE)?;
    key.sign_inputs(&mut file)?;
    Ok(file)
}
