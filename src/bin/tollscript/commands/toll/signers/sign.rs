//! `tollscript signers sign`.

use clap::{ArgGroup, Args, ValueHint};
use tollscript::{
    toll::{Review, SpendError},
    wallet::Key,
};

use super::round::{Round, RoundFlags};
use crate::{
    commands::{
        sign::load_key,
        toll::{assets::parse_bytes, failure},
        tx::flags::OutputFlag,
    },
    console,
    exit::Exit,
    input::Input,
};

/// Add signatures to the signers' file
#[derive(Debug, Args)]
#[command(
    group = ArgGroup::new("who").required(true).multiple(true),
    after_help = "It asks nothing, so read `signers show` first."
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
    #[command(flatten)]
    output: OutputFlag,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut round = flags.round.load()?;
    let keys: Vec<Key> = flags.key.iter().map(load_key).collect::<Result<_, _>>()?;
    let review = match sign(&mut round, &keys, &flags.signature) {
        Ok(review) => review,
        Err(error) => return failure::report(error, false),
    };
    let status = flags.output.write(&round.file)?;
    for line in round.in_words(&review) {
        console::note(&line);
    }
    Ok(status)
}

fn sign(round: &mut Round, keys: &[Key], signatures: &[Box<[u8]>]) -> Result<Review, SpendError> {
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
    contract.review(file, *index)
}
