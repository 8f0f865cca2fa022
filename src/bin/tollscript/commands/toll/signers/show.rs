//! `tollscript signers show`.

use std::process::ExitCode;

use clap::Args;

use super::round::RoundFlags;
use crate::{commands::toll::failure, console, exit::Exit};

/// Show each signer's message, and the path, arguments and payments that it stands for
#[derive(Debug, Args)]
pub(super) struct Flags {
    #[command(flatten)]
    round: RoundFlags,
    /// Print an object of `input`, `path`, `arguments`, `choices`, `requests`, `missing` and `transaction`
    #[arg(long)]
    pub(super) json: bool,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let round = flags.round.load()?;
    let review = match round.contract.review(&round.file, round.index) {
        Ok(review) => review,
        Err(error) => return failure::report(error, flags.json),
    };
    if flags.json {
        console::print_json(&round.object(&review))?;
    } else {
        console::print_line(round.in_words(&review).join("\n"))?;
    }
    Ok(ExitCode::SUCCESS)
}
