//! `tollscript tx build`.

use std::collections::BTreeSet;

use clap::{ArgGroup, Args, ValueHint};
use tollscript::{
    Policy,
    lang::decode_hex,
    toll::Contract,
    transaction::{Address, Chain, Coin, CoinFile, key_script},
    wallet::{Fee, TransactionBuilder, TransactionError},
};

use super::flags::{LockFlags, OutputFlag, Payment, load_coins, parse_height};
use crate::{
    commands::address::load_public_key,
    console,
    exit::{Exit, Stop},
    flags::parse_count,
    input::Input,
};

/// Build a transaction from coins and payments, ready to sign
#[derive(Debug, Args)]
#[command(
    group = ArgGroup::new("payer").required(true).multiple(true).args(["key", "script"]),
    group = ArgGroup::new("price").required(true),
    after_help = "\
Inputs are the coins at the address of --script, and then as many of each key's as are needed, the
largest first. Outputs are the payments in order, and then the change.

A script's gas limit is what --witness uses if its signatures are valid, so any 64 bytes can stand
in for one. `tx unlock` puts in the real witness. A Toll contract needs none: its gas limit is that of
its dearest path, until `signers plan` sets it to what the spend needs.

Examples:
  tollscript tx build coins.json --key alice.key --pay toll1...=300 --fee 10 > unsigned.json
  tollscript tx build coins.json --key old.key --all --change toll1... --fee-rate 100
  tollscript tx build coins.json --script lock.fs --gas-limit 30000 --change toll1... --fee-rate 100"
)]
pub(super) struct Flags {
    /// A coin file, from a node or from `tx mint`; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    coins: Input,
    /// Pay from this key's coins: a key file, or a public key as 0x and hex; may be repeated
    #[arg(long, value_name = "FILE|KEY", value_hint = ValueHint::FilePath)]
    key: Vec<Input>,
    /// Spend all of the keys' coins, and not only as many as are needed
    #[arg(long, requires = "key")]
    all: bool,
    /// A payment, with its data in hex; may be repeated
    #[arg(long, value_name = Payment::FORM, value_parser = Payment::parse)]
    pay: Vec<Payment>,
    /// Where the rest goes [default: the first key's address]
    #[arg(long, value_name = "ADDRESS")]
    change: Option<String>,
    /// The fee
    #[arg(long, value_name = "N", group = "price", value_parser = parse_count)]
    fee: Option<u64>,
    /// The fee for each 1,000,000 gas
    #[arg(long, value_name = "N", group = "price", value_parser = parse_count)]
    fee_rate: Option<u64>,
    /// The lowest block that may hold it
    #[arg(long, value_name = "N", value_parser = parse_height)]
    min_height: Option<u32>,
    /// The highest block that may hold it
    #[arg(long, value_name = "N", value_parser = parse_height)]
    max_height: Option<u32>,
    #[command(flatten)]
    output: OutputFlag,
    #[command(flatten)]
    lock: LockFlags,
    /// Its witness; source is compiled against the script
    #[arg(long, short, value_name = "FILE", requires = "script", value_hint = ValueHint::FilePath)]
    witness: Option<Input>,
    /// Spend only this one of the script's coins; may be repeated
    #[arg(long, value_name = "ID", requires = "script", value_parser = parse_id)]
    coin: Vec<[u8; 32]>,
    /// The gas limit of each of the script's coins, in place of a dry run
    #[arg(long, value_name = "N", requires = "script", value_parser = parse_count)]
    gas_limit: Option<u64>,
    /// The min_age of each of the script's coins
    #[arg(long, value_name = "N", requires = "script", value_parser = parse_height)]
    min_age: Option<u32>,
}

fn parse_id(text: &str) -> Result<[u8; 32], String> {
    let bytes = decode_hex(text).map_err(|cause| cause.to_string())?;
    let id = bytes.as_slice().try_into();
    id.map_err(|_| format!("expected 32 bytes, found {}", bytes.len()))
}

pub(super) fn run(flags: &Flags) -> Exit {
    let coins = load_coins(&flags.coins)?;
    let chain = &coins.chain;
    let mut builder = TransactionBuilder::new(chain, coins.height);
    let contract = flags.spend_script(&coins, &mut builder)?;

    let mut change = None;
    let mut seen_keys = BTreeSet::new();
    for key in &flags.key {
        let public_key = load_public_key(key, chain)?;
        if !seen_keys.insert(public_key.clone()) {
            continue;
        }
        let owned = locked_by(&key_script(&public_key), &coins);
        let Some(first) = owned.first() else {
            return Err(key.fault(format_args!("{} has no coin of this key", flags.coins)));
        };
        change.get_or_insert(first.output.address);
        if flags.all {
            // A minted coin may have a height that is yet to come.
            for coin in owned.into_iter().filter(|coin| coin.height <= coins.height) {
                builder.spend_key(coin, &public_key);
            }
        } else {
            builder.fund_from(&public_key, owned);
        }
    }
    if let Some(text) = &flags.change {
        let address = Address::parse(text.trim(), chain);
        change = Some(address.map_err(|cause| Stop::at("--change", cause))?);
    }
    if let Some(address) = change {
        builder.change(address);
    }
    for payment in &flags.pay {
        builder.output(payment.output(chain)?);
    }
    builder.min_height(flags.min_height.unwrap_or(0));
    builder.max_height(flags.max_height.unwrap_or(u32::MAX));

    let fee = match flags.fee {
        Some(amount) => Fee::fixed(amount),
        None => Fee::per_million_gas(flags.fee_rate.unwrap_or(0)),
    };
    let file = builder.build(fee).map_err(with_hint)?;
    if let Some(contract) = contract {
        console::diagnostics(&contract.doubtful_outputs(&file));
    }
    flags.output.write(&file)
}

impl Flags {
    /// Adds the coins of `--script`, and gives its contract if the planner is to unlock them.
    fn spend_script(
        &self,
        coins: &CoinFile,
        builder: &mut TransactionBuilder<'_>,
    ) -> Result<Option<Contract>, Stop> {
        let Some(source) = self.lock.script(&coins.chain) else {
            return Ok(None);
        };
        // The coin's policy is not known before its script is. A canonical witness suits them all.
        let usual = coins.chain.policy(Chain::STANDARD_POLICY).cloned();
        let mut policy = usual.unwrap_or_else(Policy::standard);
        policy.canonical_witness = true;
        let mut gas_limit = self.gas_limit;
        let is_planned = source.is_toll() && self.witness.is_none();
        let contract = is_planned
            .then(|| source.load_contract(&policy))
            .transpose()?;
        let (script, witness) = if let Some(contract) = &contract {
            let paths = contract.summary().paths;
            gas_limit = gas_limit.or(paths.iter().map(|path| path.most_gas).max());
            (contract.script().clone(), None)
        } else {
            source.load_under(self.witness.as_ref(), &policy)?
        };
        let witness = witness.as_ref().map_or(&[][..], |code| code.bytecode());

        let mut chosen = locked_by(script.bytecode(), coins);
        if !self.coin.is_empty() {
            let named = |id: &[u8; 32]| {
                let coin = chosen.iter().find(|coin| coin.id == *id).cloned();
                let cause = format!("{} is no coin of the script", hex::encode(id));
                coin.ok_or(Stop::at("--coin", cause))
            };
            chosen = self.coin.iter().map(named).collect::<Result<_, _>>()?;
        }
        if chosen.is_empty() {
            let cause = format_args!("{} has no coin at this script's address", self.coins);
            return Err(source.file.fault(cause));
        }
        for coin in chosen {
            builder.spend_script(coin, script.bytecode(), witness);
            builder.min_age(self.min_age.unwrap_or(0));
            if let Some(gas_limit) = gas_limit {
                builder.gas_limit(gas_limit);
            }
        }
        Ok(contract)
    }
}

/// The coins at the address of `script`, under any of the chain's policies.
fn locked_by(script: &[u8], file: &CoinFile) -> Vec<Coin> {
    let policies = file.chain.policies();
    let addresses: Vec<Address> = policies
        .map(|(number, ..)| Address::of_script(number, script))
        .collect();
    let is_locked = |coin: &&Coin| addresses.contains(&coin.output.address);
    file.coins.iter().filter(is_locked).cloned().collect()
}

fn with_hint(error: TransactionError) -> Stop {
    let hint = match error {
        TransactionError::NoChangeAddress(_) => "; give --change",
        TransactionError::Rejected { .. } => "; give a --witness that passes, or --gas-limit",
        _ => "",
    };
    Stop::new(format_args!("{error}{hint}"))
}
