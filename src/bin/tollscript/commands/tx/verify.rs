//! `tollscript tx verify`.

use clap::Args;
use tollscript::{
    Machine, Mode,
    lang::{Compiled, Diagnostic, explain},
    transaction::{Refusal, TransactionFile, Validity},
};

use super::flags::{FileFlags, LockFlags};
use crate::{
    console,
    exit::{Exit, Stop, status},
};

/// Decide whether a transaction is valid, and say why not
#[derive(Debug, Args)]
#[command(after_help = "\
The coins are taken to be as the file says. The exit status is 0 if it is valid and 1 if not.
With --script, a rejection by that script is shown at its source line.

Examples:
  tollscript tx verify signed.json
  tollscript tx verify refund.json --height 1000 --json")]
pub(super) struct Flags {
    #[command(flatten)]
    file: FileFlags,
    /// Print an object of `id`, `gas` and `fee`, or of `error` and `input`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    lock: LockFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let file = flags.file.load()?;
    let validity = file.validate()?;
    match &validity {
        Validity::Invalid(refusal) if flags.json => {
            let mut object = serde_json::to_value(&validity).map_err(Stop::new)?;
            if let Some(source) = flags.load_source(&file, refusal)?
                && let Some(why) = script_fault(&file, refusal, Some(source))
            {
                object["rejection"]["message"] = why.message().into();
            }
            console::print_json(&object)?;
        }
        _ if flags.json => console::print_json(&validity)?,
        Validity::Valid(valid) => console::print_line(format_args!(
            "valid at height {}\nid:    {}\ngas:   {}\nfee:   {}",
            file.height,
            hex::encode(valid.id),
            valid.gas,
            valid.fee
        ))?,
        Validity::Invalid(refusal) => {
            let source = flags.load_source(&file, refusal)?;
            if let Some(why) = script_fault(&file, refusal, source) {
                console::diagnostic(&why);
            }
            if let Some(index) = rejected_without_witness(&file, refusal) {
                console::note(&format!(
                    "input {index} has no witness: `tx sign` or `tx unlock` gives it one"
                ));
            }
            console::print_line(format_args!("invalid at height {}: {refusal}", file.height))?;
        }
    }
    Ok(status(validity.is_valid()))
}

impl Flags {
    /// `--script`, if it is that of the rejected input.
    fn load_source(
        &self,
        file: &TransactionFile,
        refusal: &Refusal,
    ) -> Result<Option<Compiled>, Stop> {
        let unlock = refusal
            .input
            .and_then(|index| file.transaction.unlocks.get(index));
        let policy = unlock.and_then(|unlock| file.chain.policy(unlock.policy));
        let (Some(source), Some(unlock), Some(policy)) =
            (self.lock.script(&file.chain), unlock, policy)
        else {
            return Ok(None);
        };
        let (script, _) = source.load_under(None, policy)?;
        Ok((script.bytecode() == unlock.script).then_some(script))
    }
}

fn rejected_without_witness(file: &TransactionFile, refusal: &Refusal) -> Option<usize> {
    let index = refusal.input?;
    let is_bare = file.transaction.unlocks[index].witness.is_empty();
    (is_bare && refusal.rejection.is_some()).then_some(index)
}

/// Runs a rejected input again, to show the instruction and the stack at which it stopped.
fn script_fault(
    file: &TransactionFile,
    refusal: &Refusal,
    source: Option<Compiled>,
) -> Option<Diagnostic> {
    let (index, rejection) = (refusal.input?, refusal.rejection?);
    let (spending, unlock) = (file.spending()?, &file.transaction.unlocks[index]);
    let mut policy = file.chain.policy(unlock.policy)?.clone();
    policy.max_gas = file.transaction.body.inputs[index].gas_limit;

    let mut machine = Machine::new();
    let context = spending.context(index, file.height)?;
    let (script, witness) = (&unlock.script, &unlock.witness);
    let _ = machine.run(Mode::Verify, script, witness, &context, &policy);
    let bare = || Compiled::from_bytecode(format!("script of input {index}"), script);
    let script = source.unwrap_or_else(bare);
    let witness = script.witness_from_bytecode(format!("witness of input {index}"), witness);
    Some(explain(
        &rejection,
        machine.state(),
        &policy,
        &script,
        Some(&witness),
    ))
}
