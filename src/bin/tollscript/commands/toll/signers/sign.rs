//! `tollscript signers sign`.

use clap::{ArgGroup, Args, ValueHint};
use serde_json::json;
use tollscript::{
    toll::{Review, SignersFile, SpendError},
    wallet::Key,
};

use super::round::{Round, RoundFlags, load_signers};
use crate::{
    commands::{
        sign::load_key,
        toll::{assets::parse_bytes, failure, result::ResultFlags},
    },
    exit::Exit,
    input::Input,
};

/// Add signatures to the signers' file
#[derive(Debug, Args)]
#[command(
    group = ArgGroup::new("who").required(true).multiple(true),
    after_help = "It asks nothing, so read `signers show` first. --json gives what that does, and `file`."
)]
pub(super) struct Flags {
    #[command(flatten)]
    round: RoundFlags,
    /// Sign with this file from `keygen`; may be repeated
    #[arg(long, value_name = "FILE", group = "who", value_hint = ValueHint::FilePath)]
    key: Vec<Input>,
    /// A signature of a message from `signers show`, made elsewhere; may be repeated
    #[arg(long, value_name = "HEX", group = "who", value_parser = parse_bytes)]
    signature: Vec<Box<[u8]>>,
    /// Take the valid signatures of a copy that someone else has signed; may be repeated
    #[arg(long, value_name = "FILE", group = "who", value_hint = ValueHint::FilePath)]
    from: Vec<Input>,
    #[command(flatten)]
    pub(super) result: ResultFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut round = flags.round.load()?;
    let keys: Vec<Key> = flags.key.iter().map(load_key).collect::<Result<_, _>>()?;
    let copies: Vec<_> = flags
        .from
        .iter()
        .map(load_signers)
        .collect::<Result<_, _>>()?;
    let review = match sign(&mut round, &keys, &flags.signature, &copies) {
        Ok(review) => review,
        Err(error) => return failure::report(error, flags.result.json),
    };
    let mut object = round.object(&review);
    object["file"] = json!(round.file);
    flags
        .result
        .write(&round.file, &object, &round.in_words(&review))
}

fn sign(
    round: &mut Round,
    keys: &[Key],
    signatures: &[Box<[u8]>],
    copies: &[SignersFile],
) -> Result<Review, SpendError> {
    let Round {
        contract,
        file,
        index,
    } = round;
    for key in keys {
        contract.sign(file, *index, key)?;
    }
    for signature in signatures {
        contract.add_signature(file, *index, signature)?;
    }
    for copy in copies {
        contract.merge(file, *index, copy)?;
    }
    contract.review(file, *index)
}
