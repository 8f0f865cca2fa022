//! `tollscript signers finish`.

use clap::Args;
use serde_json::json;

use super::round::{Round, RoundFlags};
use crate::{
    commands::toll::{
        assets::EvidenceFlags,
        failure,
        result::{ResultFlags, spend_object},
    },
    exit::Exit,
};

/// Make an input's witness from the signatures and the other evidence
#[derive(Debug, Args)]
#[command(after_help = "\
It writes the transaction file or, while another planned input is not finished, the signers' file.
If anything is missing, it says what and exits with 1. --json gives what `spend` does, with
`transaction` or else `file`.")]
pub(super) struct Flags {
    #[command(flatten)]
    round: RoundFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    pub(super) result: ResultFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let Round {
        contract,
        mut file,
        index,
    } = flags.round.load()?;
    let spend = match contract.finish(&flags.evidence.load()?, &mut file, index) {
        Ok(spend) => spend,
        Err(error) => return failure::report(error, flags.result.json),
    };
    let mut object = spend_object(&contract, &spend);
    let mut notes = vec![format!(
        "input {index} takes the path {}, for {} gas",
        spend.path, spend.gas_used
    )];
    let Some(other) = file.unfinished_inputs().next() else {
        object["transaction"] = json!(file.transaction());
        return flags.result.write(file.transaction(), &object, &notes);
    };
    notes.push(format!(
        "input {other} is not finished, so this is still a signers' file"
    ));
    object["file"] = json!(file);
    flags.result.write(&file, &object, &notes)
}
