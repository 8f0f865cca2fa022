//! The demonstration's contracts, and the wallet's side of spending them.

use anyhow::{Context, Result};
use tollscript::{
    Policy,
    lang::{Options, Source},
    toll::{Assets, Contract, SignersFile},
    transaction::{Address, Chain, Coin, Output, Transaction},
    wallet::{Fee, Key, TransactionBuilder},
};

use crate::genesis::CHAIN;

/// Every coin starts with this much.
pub const AMOUNT: u64 = 1_000;
pub const FEE: u64 = 10;

const MULTISIG: &str = "
    contract Multisig(owners: [key; 3]) {
        path spend() { require 2 of signed(owners); }
    }";
const ALLOWANCE: &str = "
    contract Allowance(owner: key, limit: int) {
        path draw(amount: int) {
            require signed(owner) and amount > 0 and amount <= limit;
            require continues(coin.amount - amount);
        }
    }";
const TIME_LOCK: &str = "
    contract TimeLock(owner: key, unlock: int) {
        path spend() { require signed(owner) and after(unlock); }
    }";

pub fn two_of_three(owners: [&Key; 3]) -> Result<Contract> {
    let owners = format!("[{}]", owners.map(literal).join(", "));
    compile(MULTISIG, &[("owners", owners)])
}

/// A covenant: one spend draws at most `limit`, and puts the rest back.
pub fn allowance(owner: &Key, limit: u64) -> Result<Contract> {
    let parameters = [("owner", literal(owner)), ("limit", limit.to_string())];
    compile(ALLOWANCE, &parameters)
}

pub fn time_lock(owner: &Key, unlock: u32) -> Result<Contract> {
    let parameters = [("owner", literal(owner)), ("unlock", unlock.to_string())];
    compile(TIME_LOCK, &parameters)
}

pub fn address(contract: &Contract) -> Address {
    contract.address(Chain::STANDARD_POLICY)
}

/// Pays a key's coin, less the fee, to one address.
pub fn pay_from_key(key: &Key, coin: &Coin, to: Address) -> Result<Transaction> {
    let mut file = TransactionBuilder::new(&CHAIN, coin.height)
        .spend_key(coin.clone(), &key.public_key())
        .change(to)
        .build(Fee::fixed(FEE))?;
    key.sign_inputs(&mut file)?;
    Ok(file.transaction)
}

/// Spends a contract's coin in the block at `height` or later, as signers who are apart would:
/// the plan is made from public keys, and each then signs.
pub fn pay_from_contract(
    (contract, coin): (&Contract, &Coin),
    (mut assets, signers): (Assets, &[&Key]),
    outputs: &[Output],
    height: u32,
) -> Result<Transaction> {
    let mut draft = TransactionBuilder::new(&CHAIN, height);
    // The plan replaces this gas limit with what the spend needs.
    draft
        .spend_script(coin.clone(), contract.script().bytecode(), &[])
        .gas_limit(Policy::standard().max_gas);
    for output in outputs {
        draft.output(output.clone());
    }
    let mut file = SignersFile::new(draft.build(Fee::fixed(FEE))?);
    for signer in signers {
        assets = assets.expect_signer(signer.public_key());
    }
    contract.plan(&assets, &mut file, 0)?;
    for signer in signers {
        contract.sign(&mut file, 0, signer)?;
    }
    contract.finish(&assets, &mut file, 0)?;
    Ok(file.transaction().transaction.clone())
}

fn literal(key: &Key) -> String {
    format!("0x{}", hex::encode(key.public_key()))
}

fn compile(text: &str, parameters: &[(&str, String)]) -> Result<Contract> {
    let mut options = Options::default();
    for (name, value) in parameters {
        options.defines.insert((*name).into(), value.clone());
    }
    Contract::compile(&Source::new("demo.toll", text), &options).context("a demo's contract")
}
