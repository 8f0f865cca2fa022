//! `tollscript generate`.

use std::{io::Write, process::ExitCode};

use clap::Args;
use tollscript::{
    Engine, Policy,
    cases::{Case, TransactionCase},
    fuzzing::{Generator, TransactionBlock},
};

use crate::{
    console,
    exit::{Exit, Stop},
    flags::{PolicyFlags, parse_count},
};

/// Write seeded random cases with their results, to test another implementation
#[derive(Debug, Args)]
#[command(after_help = "\
In one release a seed always gives the same cases. Each has a policy of its own. With a policy flag
that is the given one, though some cases lower its gas or RAM.

Examples:
  tollscript generate --count 1000 --seed 7 > random.jsonl
  tollscript generate --policy transaction | tollscript vectors -
  tollscript generate --transactions > transactions.jsonl")]
pub(crate) struct Flags {
    /// How many cases
    #[arg(long, short = 'n', value_name = "N", default_value = "100", value_parser = parse_count)]
    count: u64,
    /// Which cases
    #[arg(long, value_name = "N", default_value = "0", value_parser = parse_count)]
    seed: u64,
    /// Write standard transactions, valid and not, in place of spends
    #[arg(long)]
    transactions: bool,
    #[command(flatten)]
    policy: PolicyFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    if flags.transactions {
        return write_transactions(flags);
    }
    let mut generator = Generator::new();
    if flags.policy.any_is_given() {
        generator = generator.policy(flags.policy.load(Policy::transaction())?);
    }
    let mut out = console::results();
    for index in 0..flags.count {
        let spend = generator.spend_from_seed(flags.seed_of(index));
        let mut case = Case::new(spend.script, spend.witness);
        case.name = Some(format!("seed {} case {index}", flags.seed));
        (case.mode, case.policy, case.context) = (spend.mode, Some(spend.policy), spend.facts);
        case.expect = case.run(Engine::Plain)?.results().clone();
        if case.expect.error.is_some() {
            // A rejection's gas is not consensus.
            case.expect.gas_used = None;
        }
        case.write_line(&mut out)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

fn write_transactions(flags: &Flags) -> Exit {
    if flags.policy.any_is_given() {
        return Err(Stop::at(
            "--transactions",
            "each has a chain with policies of its own, so no policy flag applies",
        ));
    }
    let mut out = console::results();
    for index in 0..flags.count {
        let file = TransactionBlock::from_seed(flags.seed_of(index)).first_file();
        let mut case = TransactionCase::new(file)?;
        case.name = Some(format!("seed {} transaction {index}", flags.seed));
        case.write_line(&mut out)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

impl Flags {
    /// The rotation keeps the cases of nearby seeds apart.
    fn seed_of(&self, index: u64) -> u64 {
        self.seed.rotate_left(32) ^ index
    }
}
