//! `tollscript spend`.

use clap::{Args, ValueHint};
use serde_json::json;
use tollscript::{
    Policy,
    toll::{Assets, Spend},
    transaction::TransactionFile,
    wallet::describe,
};

use super::{
    assets::{EvidenceFlags, PathFlags},
    failure,
    result::{ResultFlags, spend_object},
};
use crate::{
    code::ScriptFlags,
    commands::{
        sign::load_key,
        tx::flags::{check_index, load_transaction},
    },
    console,
    exit::{Exit, Stop},
    flags::{PolicyFlags, load_context},
    input::Input,
};

/// Find the cheapest way to spend a Toll contract's coin, and make its witness
#[derive(Debug, Args)]
#[command(after_help = "\
It prints the witness as hex or, with --tx, the transaction with that input unlocked. If no path can
be taken, it says what each lacks and exits with 1. For signers who are apart, see `signers`.
--json gives `path`, `script`, `witness` and `gas_used`; with --tx, also `transaction`.

Examples:
  tollscript spend lock.toll -D owner=0x... --key alice.key --tx unsigned.json --index 0 > signed.json
  tollscript spend vault.toll -D ... --context facts.json --key alice.key --path draw --arg amount=200 --json")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// The facts, as a JSON object such as `tx context` writes
    #[arg(long, short, value_name = "FILE", conflicts_with = "tx", value_hint = ValueHint::FilePath)]
    context: Option<Input>,
    /// A transaction file, which gives the facts, the policy and the gas limit
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    tx: Option<Input>,
    /// Its input, counted from 0; needed if it has several
    #[arg(long, value_name = "N", requires = "tx")]
    index: Option<usize>,
    /// A file from `keygen`; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Vec<Input>,
    #[command(flatten)]
    path: PathFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    result: ResultFlags,
    #[command(flatten)]
    policy: PolicyFlags,
}

pub(crate) fn run(flags: &Flags) -> Exit {
    let mut assets = flags.path.add_to(flags.evidence.load()?)?;
    for file in &flags.key {
        assets = assets.key(load_key(file)?);
    }
    let ended = match &flags.tx {
        Some(file) => flags.spend_input(&assets, load_transaction(file)?),
        None => flags.spend_on_facts(&assets),
    };
    ended.map_err(|stop| stop.in_json(flags.result.json))
}

impl Flags {
    fn spend_on_facts(&self, assets: &Assets) -> Exit {
        let policy = self.policy.load(Policy::standard())?;
        let contract = self.script.load_contract(&policy)?;
        console::diagnostics(&contract.doubtful_arguments(assets));
        let facts = load_context(self.context.as_ref())?;
        let spend = match contract.spend(assets, &facts) {
            Ok(spend) => spend,
            Err(error) => return failure::report(error, self.result.json),
        };
        let (witness, object) = (hex::encode(&spend.witness), spend_object(&contract, &spend));
        self.result
            .write_text(witness, &object, &[in_words(&spend)])
    }

    fn spend_input(&self, assets: &Assets, mut file: TransactionFile) -> Exit {
        let index = only_input(&file, self.index)?;
        // The flags can make the compiler stricter. The chain's policy judges the spend.
        let policy = self.policy.load(input_policy(&file, index)?)?;
        let contract = self.script.on_chain(&file.chain).load_contract(&policy)?;
        console::diagnostics(&contract.doubtful_arguments(assets));
        console::diagnostics(&contract.doubtful_outputs(&file));
        let spend = match contract.spend_input(assets, &mut file, index) {
            Ok(spend) => spend,
            Err(error) => return failure::report(error, self.result.json),
        };
        let mut object = spend_object(&contract, &spend);
        object["transaction"] = json!(file);
        let mut notes = Vec::from_iter(describe(&file).to_string().lines().map(String::from));
        notes.push(in_words(&spend));
        self.result.write(&file, &object, &notes)
    }
}

fn in_words(spend: &Spend) -> String {
    format!("path:  {}, for {} gas", spend.path, spend.gas_used)
}

/// `index`, which may be left out if there is one input.
pub(super) fn only_input(file: &TransactionFile, index: Option<usize>) -> Result<usize, Stop> {
    let count = file.transaction.body.inputs.len();
    if index.is_none() && count > 1 {
        let cause = format_args!("the transaction has {count} inputs: say which with --index");
        return Err(Stop::new(cause));
    }
    let index = index.unwrap_or(0);
    check_index(file, index)?;
    Ok(index)
}

/// The policy under which a node runs an input that is there.
pub(super) fn input_policy(file: &TransactionFile, index: usize) -> Result<Policy, Stop> {
    let number = file.transaction.unlocks[index].policy;
    let policy = file.chain.policy(number).cloned();
    policy.ok_or_else(|| Stop::new(format_args!("the chain has no policy {number}")))
}
