//! `tollscript sign`.

use std::process::ExitCode;

use clap::{ArgGroup, Args, ValueHint};
use serde_json::{Value, json};
use tollscript::{crypto::Scheme, lang::decode_hex, wallet::Key};

use crate::{
    console,
    exit::{Exit, Stop},
    flags::load_context,
    input::Input,
};

const MAX_KEY_FILE_BYTES: usize = 1 << 20;

/// Sign a transaction hash, and print the signature
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("message").required(true), after_help = "\
Examples:
  tollscript sign alice.key --context tx.json
  tollscript sign alice.key --context tx.json > spend.fs
  tollscript sign oracle.key --data 0x7261696e")]
pub(crate) struct Flags {
    /// A file from `keygen`, which also gives the signature scheme
    #[arg(value_hint = ValueHint::FilePath)]
    key: Input,
    /// Sign the `tx_hash` of this context file
    #[arg(long, short, value_name = "FILE", group = "message", value_hint = ValueHint::FilePath)]
    context: Option<Input>,
    /// Sign these 32 bytes
    #[arg(long, value_name = "HEX", group = "message", value_parser = parse_digest)]
    tx_hash: Option<[u8; 32]>,
    /// Sign any bytes, such as an oracle's statement
    #[arg(long, value_name = "HEX", group = "message", value_parser = parse_bytes)]
    data: Option<Box<[u8]>>,
    /// Print an object of `signature` and `public_key`
    #[arg(long)]
    json: bool,
}

fn parse_bytes(text: &str) -> Result<Box<[u8]>, String> {
    decode_hex(text)
        .map(Box::from)
        .map_err(|cause| cause.to_string())
}

fn parse_digest(text: &str) -> Result<[u8; 32], String> {
    let bytes = parse_bytes(text)?;
    (*bytes)
        .try_into()
        .map_err(|_| format!("expected 32 bytes, found {}", bytes.len()))
}

pub(super) fn run(flags: &Flags) -> Exit {
    let key = load_key(&flags.key)?;
    let signature = match (
        &flags.data,
        flags
            .tx_hash
            .or(load_context(flags.context.as_ref())?.tx_hash),
    ) {
        (Some(data), _) => key.sign(data),
        (None, Some(tx_hash)) => key.sign(&tx_hash),
        (None, None) => return Err(Stop::at("--context", "the file has no `tx_hash` to sign")),
    };
    let signature = hex::encode(signature);
    if flags.json {
        let object = json!({ "signature": signature, "public_key": hex::encode(key.public_key()) });
        console::print_json(&with_scheme(object, &key))?;
    } else {
        console::print_line(format_args!("0x{signature}"))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// As in a saved policy, the default scheme goes unsaid.
pub(super) fn with_scheme(mut object: Value, key: &Key) -> Value {
    if key.scheme() != Scheme::default() {
        object["scheme"] = key.scheme().name().into();
    }
    object
}

pub(super) fn load_key(file: &Input) -> Result<Key, Stop> {
    let key = file
        .read_text(MAX_KEY_FILE_BYTES)?
        .parse()
        .map_err(|cause| file.fault(cause))?;
    if others_can_read(file) {
        console::warning(&format!(
            "{file}: other users can read this key; `chmod 600` stops that"
        ));
    }
    Ok(key)
}

#[cfg(unix)]
fn others_can_read(file: &Input) -> bool {
    use std::os::unix::fs::PermissionsExt;
    file.size().is_some()
        && file
            .path()
            .metadata()
            .is_ok_and(|about| about.permissions().mode() & 0o044 != 0)
}

#[cfg(not(unix))]
fn others_can_read(_: &Input) -> bool {
    false
}
