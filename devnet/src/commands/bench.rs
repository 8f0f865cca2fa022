//! Transactions a second, and the share of the validators' time that is the library's.

use std::{fs, num::NonZeroU32, thread, time::Instant};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};
use tollscript::{
    transaction::{Coin, Output, Transaction},
    wallet::{Key, TransactionBuilder},
};

use super::validator::VALIDATION_THREADS;
use crate::{
    answers::{Id, Problem},
    client::{Client, wait_for},
    faucet,
    genesis::{CHAIN, VALIDATORS, address_of, test_key},
    ports::Ports,
    processes::Network,
};

/// As many as one transaction has gas for.
const COINS_A_FUNDING: usize = 900;
const COIN_AMOUNT: u64 = 1_000;

/// Time a fresh network on key payments. Linux only
#[derive(Debug, Args)]
pub struct Flags {
    /// How many payments
    #[arg(long, default_value_t = 18_000, value_parser = value_parser!(u32).range(1..=1_000_000))]
    count: u32,
}

pub fn run(flags: Flags) -> Result<()> {
    let network = Network::start(None, Ports::free()?, NonZeroU32::MAX)?;
    let (payments, height) = prepare(&network.client(0), flags.count)?;
    for index in 0..VALIDATORS {
        network.client(index).state_at(height)?;
    }

    let (start, before) = (Instant::now(), Ticks::of(&network)?);
    let height = pay_all(&network, &payments)?;
    let (seconds, after) = (start.elapsed().as_secs_f64(), Ticks::of(&network)?);

    let client = network.client(0);
    for payment in &payments {
        ensure!(client.applied(Id(payment.id(&CHAIN)))? <= height);
    }
    let share = (after.library - before.library) as f64 / (after.all - before.all) as f64;
    println!("{} payments in {seconds:.1} s", flags.count);
    println!("{:.0} a second", f64::from(flags.count) / seconds);
    println!(
        "{:.0}% of the validators' time on the threads that call tollscript",
        100.0 * share
    );
    Ok(())
}

/// Funds a key for each payment, and signs them all. Gives the height from which they are valid.
fn prepare(client: &Client, count: u32) -> Result<(Vec<Transaction>, u32)> {
    let keys: Vec<_> = (0..count).map(|n| test_key(&format!("{n}"))).collect();
    let (mut payments, mut height) = (Vec::new(), 0);
    for keys in keys.chunks(COINS_A_FUNDING) {
        let output = |key| Output::new(address_of(key), COIN_AMOUNT);
        (_, height) = faucet::pay(client, &Vec::from_iter(keys.iter().map(output)))?;
        for key in keys {
            payments.push(payment(key, client.coins(address_of(key))?.coins, height)?);
        }
    }
    Ok((payments, height))
}

/// One input, and two outputs.
fn payment(key: &Key, coins: Vec<Coin>, height: u32) -> Result<Transaction> {
    let mut file = TransactionBuilder::new(&CHAIN, height + 1)
        .fund_from(&key.public_key(), coins)
        .pay(address_of(key), COIN_AMOUNT / 2)
        .change(address_of(key))
        .build(faucet::FEE)?;
    key.sign_inputs(&mut file)?;
    Ok(file.transaction)
}

/// Gives each validator a quarter, and waits for the height by which all have applied them all.
fn pay_all(network: &Network, payments: &[Transaction]) -> Result<u32> {
    thread::scope(|scope| {
        let quarters = payments.chunks(payments.len().div_ceil(VALIDATORS));
        let senders: Vec<_> = (quarters.zip(0..))
            .map(|(quarter, index)| (quarter, network.client(index)))
            .map(|(quarter, client)| scope.spawn(move || submit_all(&client, quarter)))
            .collect();
        let mut senders = senders.into_iter();
        senders.try_for_each(|sender| sender.join().ok().context("a sender panicked")?)
    })?;
    let mut height = 0;
    for client in (0..VALIDATORS).map(|index| network.client(index)) {
        wait_for("an empty mempool", || {
            Ok((client.pending()? == 0).then_some(()))
        })?;
        height = height.max(client.tip()?.height);
    }
    for index in 0..VALIDATORS {
        network.client(index).state_at(height)?;
    }
    Ok(height)
}

fn submit_all(client: &Client, payments: &[Transaction]) -> Result<()> {
    let is_full = |problem: &Problem| problem.error == "mempool_full";
    for payment in payments {
        wait_for("room in the mempool", || match client.submit(payment) {
            Err(cause) if cause.downcast_ref().is_some_and(is_full) => Ok(None),
            submitted => submitted.map(Some),
        })?;
    }
    Ok(())
}

/// The processor time of the four validators so far, as the kernel counts it.
#[derive(Default)]
struct Ticks {
    all: u64,
    library: u64,
}

impl Ticks {
    fn of(network: &Network) -> Result<Self> {
        let mut ticks = Self::default();
        for index in 0..VALIDATORS {
            let process = format!("/proc/{}", network.process_id(index));
            let stat = fs::read_to_string(format!("{process}/stat"));
            ticks.all += ticks_in(&stat.context("this needs Linux's /proc")?)?;
            for thread in fs::read_dir(format!("{process}/task"))? {
                // Ours never end, but another may have since it was listed.
                let stat = fs::read_to_string(thread?.path().join("stat")).unwrap_or_default();
                if stat.contains(&format!("({VALIDATION_THREADS})")) {
                    ticks.library += ticks_in(&stat)?;
                }
            }
        }
        Ok(ticks)
    }
}

/// User and system time, which are the 12th and 13th fields after the name.
fn ticks_in(stat: &str) -> Result<u64> {
    let (_, fields) = stat.rsplit_once(')').context("a stat file has no name")?;
    let times = fields.split_whitespace().skip(11).take(2);
    times.map(|time| Ok(time.parse::<u64>()?)).sum()
}
