//! `tollscript signers show`.

use std::process::ExitCode;

use clap::Args;
use serde_json::{Value, json};
use tollscript::toll::Request;

use super::round::RoundFlags;
use crate::{
    commands::toll::{failure, summary::named},
    console,
    exit::Exit,
};

/// Show each signer's message, and the path, arguments and payments that it stands for
#[derive(Debug, Args)]
pub(super) struct Flags {
    #[command(flatten)]
    round: RoundFlags,
    /// Print an object of `input`, `path`, `arguments`, `requests` and `missing`
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let round = flags
        .round
        .load()
        .map_err(|stop| stop.in_json(flags.json))?;
    let review = match round.contract.review(&round.file, round.index) {
        Ok(review) => review,
        Err(error) => return failure::report(error, flags.json),
    };
    if flags.json {
        console::print_json(&json!({
            "input": round.index,
            "path": review.path,
            "arguments": named(&review.arguments, "value"),
            "requests": Value::from_iter(review.requests.iter().map(request)),
            "missing": review.missing,
        }))?;
    } else {
        console::print_line(round.in_words(&review).join("\n"))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn request(request: &Request) -> Value {
    json!({
        "name": request.name,
        "key": hex::encode(request.key),
        "message": hex::encode(request.message),
        "signature": request.signature.as_ref().map(hex::encode),
    })
}
