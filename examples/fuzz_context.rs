//! A chain fuzzes its own context and policy: `cargo run --example fuzz_context`.
//!
//! The chain has a host function that looks up a balance. A first version gives a discount for an
//! account that it has cached, so gas depends on what the node ran before. The checks find that,
//! and proptest shrinks the spend that shows it.

use std::{cell::RefCell, collections::BTreeSet, error::Error};

use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use tollscript::{
    Answer, Context, ContextError, Facts, HostCall, Opcode, Policy, Value,
    fuzzing::{Generator, Spend},
};

const BALANCE: u32 = 1;
const TX_HASH: [u8; 32] = [7; 32];
const HEIGHT: u32 = 840_000;

#[derive(Default)]
struct Chain {
    discounts_cached_accounts: bool,
    cached: RefCell<BTreeSet<u32>>,
}

impl Context for Chain {
    fn height(&self) -> Answer<u32> {
        Ok(HEIGHT)
    }

    fn tx_hash(&self) -> Answer<[u8; 32]> {
        Ok(TX_HASH)
    }

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        if number != BALANCE {
            return Err(ContextError::UNAVAILABLE);
        }
        let account = call.pop_int()?;
        let was_cached = !self.cached.borrow_mut().insert(account);
        call.charge(if was_cached && self.discounts_cached_accounts {
            100
        } else {
            2_000
        })?;
        call.push(Value::long(i64::from(account) * 50))
    }
}

fn fuzz(discounts_cached_accounts: bool) -> Option<TestError<Spend>> {
    let mut policy = Policy::contract();
    policy.host = true;
    policy.max_gas = 200_000;
    policy.deny = policy.deny.with(Opcode::Gas).with(Opcode::Ram);

    // The generator signs this hash, and seldom asks for what the chain lacks.
    let mut facts = Facts::default();
    facts.height = Some(HEIGHT);
    facts.tx_hash = Some(TX_HASH);

    let spends = Generator::new()
        .policy(policy)
        .facts(facts)
        .host_function(BALANCE, 1, 1)
        .strategy();
    let config = Config {
        cases: 100,
        max_shrink_iters: 2_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    TestRunner::new(config)
        .run(&spends, |spend| {
            Ok(spend.check(&Chain {
                discounts_cached_accounts,
                ..Chain::default()
            })?)
        })
        .err()
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(TestError::Fail(violation, spend)) = fuzz(true) else {
        return Err("the discount went unnoticed".into());
    };
    println!(
        "With the discount: {violation}\nScript: {}",
        Value::binary(&spend.script)
    );

    if let Some(failure) = fuzz(false) {
        return Err(failure.into());
    }
    println!("With one price: every invariant holds.");
    Ok(())
}
