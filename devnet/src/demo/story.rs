//! What the demonstration does, in order.

use std::num::NonZeroU32;

use anyhow::{Context, Result, bail};
use tollscript::{
    toll::Assets,
    transaction::{Address, Coin, Output, Transaction},
};

use super::{
    report::Report,
    spends::{self, AMOUNT, FEE, address, pay_from_contract, pay_from_key},
};
use crate::{
    answers::{Id, Problem, Progress},
    faucet,
    genesis::{CHAIN, VALIDATORS, address_of, test_key},
    ports::Ports,
    processes::Network,
};

const DRAW: u64 = 300;
/// No demonstration lasts until this height.
const UNLOCK: u32 = 1_000_000;
const VICTIM: usize = 3;

/// Tells `say` of each step.
pub fn run(say: &dyn Fn(&str)) -> Result<Report> {
    let [alice, bob, carol] = ["alice", "bob", "carol"].map(test_key);
    let (to_bob, to_carol) = (address_of(&bob), address_of(&carol));
    let multisig = spends::two_of_three([&alice, &bob, &carol])?;
    let allowance = spends::allowance(&alice, DRAW)?;
    let time_lock = spends::time_lock(&alice, UNLOCK)?;

    let mut demo = Demo::start(say)?;
    let [first, second, third, fourth, fifth] = demo.fund([address_of(&alice); 5])?;
    let [shared, limited, locked] = demo.fund([&multisig, &allowance, &time_lock].map(address))?;
    let height = shared.height + 1;
    let all_to_bob = [Output::new(to_bob, AMOUNT - FEE)];

    demo.good("a key spend", 0, &pay_from_key(&alice, &first, to_bob)?)?;

    let signers = (Assets::new(), &[&alice, &carol][..]);
    let spend = pay_from_contract((&multisig, &shared), signers, &all_to_bob, height)?;
    demo.good("a 2-of-3 spend", 1, &spend)?;

    let draw = (
        Assets::new().argument("amount", DRAW.to_string()),
        &[&alice][..],
    );
    let outputs = [
        Output::new(address(&allowance), AMOUNT - DRAW),
        Output::new(to_bob, DRAW - FEE),
    ];
    let spend = pay_from_contract((&allowance, &limited), draw, &outputs, height)?;
    demo.good("a covenant spend", 2, &spend)?;

    let again = pay_from_key(&alice, &first, to_carol)?;
    demo.bad("a second spend of a spent coin", 3, &again)?;
    demo.race([
        pay_from_key(&alice, &second, to_bob)?,
        pay_from_key(&alice, &second, to_carol)?,
    ])?;

    let mut stolen = pay_from_key(&alice, &third, to_bob)?;
    stolen.body.outputs[0].address = to_carol;
    demo.bad("a signature of another payment", 1, &stolen)?;

    let owner = (Assets::new(), &[&alice][..]);
    let early = pay_from_contract((&time_lock, &locked), owner, &all_to_bob, UNLOCK)?;
    demo.bad("an early spend of a time lock", 2, &early)?;

    demo.kill()?;
    let spend = pay_from_key(&alice, &fourth, to_bob)?;
    demo.good("a spend with three validators", 0, &spend)?;
    demo.restart()?;
    let spend = pay_from_key(&alice, &fifth, to_bob)?;
    demo.good("a spend through the restarted one", VICTIM, &spend)?;
    demo.finish()
}

struct Demo<'a> {
    network: Network,
    say: &'a dyn Fn(&str),
    /// The transactions that every validator must have in the end, and those that none may.
    good: Vec<(&'static str, Id)>,
    bad: Vec<(&'static str, Id)>,
    /// That of the last good transaction.
    height: u32,
    restarts: usize,
}

impl<'a> Demo<'a> {
    fn start(say: &'a dyn Fn(&str)) -> Result<Self> {
        let network = Network::start(None, Ports::free()?, NonZeroU32::MAX)?;
        say("started   four validators");
        Ok(Self {
            network,
            say,
            good: Vec::new(),
            bad: Vec::new(),
            height: 0,
            restarts: 0,
        })
    }

    /// A new coin for each address.
    fn fund<const N: usize>(&mut self, addresses: [Address; N]) -> Result<[Coin; N]> {
        let client = self.network.client(0);
        let outputs = addresses.map(|address| Output::new(address, AMOUNT));
        let (id, height) = faucet::pay(&client, &outputs)?;
        self.record_good("a payment from the faucet", id, height);

        let mut coins: Vec<Coin> = Vec::new();
        for address in addresses {
            let mut listed = client.coins(address)?.coins.into_iter();
            let new = listed.find(|coin| !coins.contains(coin));
            coins.push(new.context("a paid coin is not listed")?);
        }
        coins.try_into().ok().context("a coin for each address")
    }

    fn good(&mut self, what: &'static str, validator: usize, spend: &Transaction) -> Result<()> {
        self.caught_up(validator)?;
        let confirmed = self.network.client(validator).confirm(spend);
        // As text, so that the refusal of a good spend is not taken for the command's verdict.
        let (id, height) = match confirmed {
            Ok(confirmed) => confirmed,
            Err(cause) => bail!("{what} failed: {cause:#}"),
        };
        self.record_good(what, id, height);
        Ok(())
    }

    fn bad(&mut self, what: &'static str, validator: usize, spend: &Transaction) -> Result<()> {
        self.caught_up(validator)?;
        let outcome = verdict(self.network.client(validator).confirm(spend))?;
        self.record_bad(what, spend, outcome.map(|(_, height)| height));
        Ok(())
    }

    /// Gives two spends of one coin to two validators, without waiting between. One must win.
    fn race(&mut self, spends: [Transaction; 2]) -> Result<()> {
        let clients = [self.network.client(0), self.network.client(2)];
        self.caught_up(0)?;
        self.caught_up(2)?;
        let submitted = [clients[0].submit(&spends[0]), clients[1].submit(&spends[1])];

        let mut has_winner = false;
        for ((client, spend), submitted) in clients.iter().zip(&spends).zip(submitted) {
            let outcome = verdict(submitted.and_then(|id| client.applied(id)))?;
            match outcome {
                Ok(height) if !has_winner => {
                    has_winner = true;
                    let id = Id(spend.id(&CHAIN));
                    self.record_good("one side of a double spend", id, height);
                }
                outcome => self.record_bad("the other side of a double spend", spend, outcome),
            }
        }
        if !has_winner {
            bail!("both sides of a double spend were refused");
        }
        Ok(())
    }

    fn kill(&mut self) -> Result<()> {
        self.network.kill(VICTIM)?;
        (self.say)(&format!("killed    validator {VICTIM}"));
        Ok(())
    }

    fn restart(&mut self) -> Result<()> {
        self.network.restart(VICTIM)?;
        self.caught_up(VICTIM)?;
        self.restarts += 1;
        (self.say)(&format!(
            "restarted validator {VICTIM}, which has caught up"
        ));
        Ok(())
    }

    /// Asks every validator for its state, and about every transaction.
    fn finish(self) -> Result<Report> {
        let mut report = Report {
            restarts: self.restarts,
            ..Report::default()
        };
        // Blocks keep coming, so their tips differ. Each is asked for the highest of them.
        let mut height = self.height;
        for index in 0..VALIDATORS {
            height = height.max(self.network.client(index).tip()?.height);
        }
        for index in 0..VALIDATORS {
            let state = self.network.client(index).state_at(height)?;
            report.validators.push(state);
        }
        for (what, id) in &self.good {
            match self.applied_by(*id)? {
                VALIDATORS => report.applied += 1,
                count => report.faults.push(format!("only {count} applied {what}")),
            }
        }
        for (what, id) in &self.bad {
            match self.applied_by(*id)? {
                0 => report.refused += 1,
                count => report.faults.push(format!("{count} applied {what}")),
            }
        }
        Ok(report)
    }

    /// How many validators have applied a transaction.
    fn applied_by(&self, id: Id) -> Result<usize> {
        let mut count = 0;
        for index in 0..VALIDATORS {
            let progress = self.network.client(index).progress(id)?;
            count += usize::from(matches!(progress, Progress::Applied { .. }));
        }
        Ok(count)
    }

    /// Waits until a validator has every good transaction so far, so that it knows their coins.
    fn caught_up(&self, validator: usize) -> Result<()> {
        self.network.client(validator).state_at(self.height)?;
        Ok(())
    }

    fn record_good(&mut self, what: &'static str, id: Id, height: u32) {
        (self.say)(&format!("applied   {what}, at height {height}"));
        self.height = self.height.max(height);
        self.good.push((what, id));
    }

    fn record_bad(
        &mut self,
        what: &'static str,
        spend: &Transaction,
        outcome: Result<u32, Problem>,
    ) {
        (self.say)(&match outcome {
            Ok(height) => format!("APPLIED   {what}, at height {height}"),
            Err(problem) => format!("refused   {what}: {}", problem.error),
        });
        self.bad.push((what, Id(spend.id(&CHAIN))));
    }
}

/// Tells a validator's refusal of a transaction from any other failure.
fn verdict<T>(answer: Result<T>) -> Result<Result<T, Problem>> {
    match answer {
        Ok(value) => Ok(Ok(value)),
        Err(cause) if cause.downcast_ref().is_some_and(Problem::is_verdict) => {
            Ok(Err(cause.downcast()?))
        }
        Err(cause) => Err(cause),
    }
}
