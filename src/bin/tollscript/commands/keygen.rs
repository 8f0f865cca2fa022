//! `tollscript keygen`.

use std::{io::ErrorKind, process::ExitCode};

use clap::{Args, ValueHint};
use serde_json::json;
use tollscript::{
    crypto::{Scheme, sha256},
    wallet::Key,
};

use super::sign::{load_key, with_scheme};
use crate::{
    console,
    exit::{Exit, Stop},
    flags::scheme_parser,
    input::Input,
};

/// Make a key in a new file, and print its public key
#[derive(Debug, Args)]
#[command(after_help = "\
The file holds the secret unencrypted. Only its owner can read it, and it is never overwritten.

Examples:
  tollscript keygen alice.key
  tollscript keygen bob.key --scheme bip340
  tollscript compile lock.fs -D Owner=$(tollscript keygen --show alice.key)")]
pub(crate) struct Flags {
    /// The key's file
    #[arg(value_hint = ValueHint::FilePath)]
    file: Input,
    /// The signature scheme of the new key [default: ed25519]
    #[arg(long, value_name = "NAME", value_parser = scheme_parser(), conflicts_with = "show")]
    scheme: Option<Scheme>,
    /// Read the key in FILE instead of making one
    #[arg(long)]
    show: bool,
    /// Print the public key's SHA-256, as `pub2addr` gives it; to be paid, use `tollscript address`
    #[arg(long)]
    address: bool,
    /// Print an object of `public_key` and `address`
    #[arg(long)]
    json: bool,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let key = if flags.show {
        load_key(&flags.file)?
    } else {
        create(&flags.file, flags.scheme.unwrap_or_default())?
    };
    let (public_key, address) = (
        hex::encode(key.public_key()),
        hex::encode(sha256(&key.public_key())),
    );
    if flags.json {
        let object = json!({ "public_key": public_key, "address": address });
        console::print_json(&with_scheme(object, &key))?;
    } else {
        console::print_line(format_args!(
            "0x{}",
            if flags.address { address } else { public_key }
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn create(file: &Input, scheme: Scheme) -> Result<Key, Stop> {
    if file.is_stdin() {
        return Err(Stop::new(
            "a secret key is never printed: name a file for it",
        ));
    }
    let key = Key::generate_for(scheme).map_err(Stop::new)?;
    key.save(file.path()).map_err(|cause| match cause.kind() {
        ErrorKind::AlreadyExists => {
            file.fault("it exists, and a key is never overwritten; --show prints its public key")
        }
        _ => file.fault(cause),
    })?;
    Ok(key)
}
