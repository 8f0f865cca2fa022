//! `tollscript signers finish`.

use clap::Args;

use super::round::{Round, RoundFlags};
use crate::{
    commands::{
        toll::{assets::EvidenceFlags, failure},
        tx::flags::OutputFlag,
    },
    console,
    exit::Exit,
};

/// Make an input's witness from the signatures and the other evidence
#[derive(Debug, Args)]
#[command(after_help = "\
It writes the transaction file or, while another planned input is not finished, the signers' file.
If anything is missing, it says what and exits with 1.")]
pub(super) struct Flags {
    #[command(flatten)]
    round: RoundFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    output: OutputFlag,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let Round {
        contract,
        mut file,
        index,
    } = flags.round.load()?;
    let spend = match contract.finish(&flags.evidence.load()?, &mut file, index) {
        Ok(spend) => spend,
        Err(error) => return failure::report(error, false),
    };
    console::note(&format!(
        "input {index} takes the path {}, for {} gas",
        spend.path, spend.gas_used
    ));

    let unlocks = &file.transaction().transaction.unlocks;
    let lacks_witness = |other: usize| {
        unlocks
            .get(other)
            .is_some_and(|unlock| unlock.witness.is_empty())
    };
    // A path may need no witness at all, so this input counts as finished in any case.
    let unfinished = file
        .planned_inputs()
        .find(|other| *other != index && lacks_witness(*other));
    match unfinished {
        Some(other) => {
            console::note(&format!(
                "input {other} is not finished, so this is still a signers' file"
            ));
            flags.output.write(&file)
        }
        None => flags.output.write(file.transaction()),
    }
}
