//! The flags that say what a spender has.

use std::collections::BTreeSet;

use clap::{Args, ValueHint};
use tollscript::{lang::decode_hex, toll::Assets};

use crate::{code::parse_define, exit::Stop, input::Input, leaves};

/// The path, and its arguments.
#[derive(Debug, Args)]
pub(super) struct PathFlags {
    /// The path to take [default: the cheapest whose arguments are all given]
    #[arg(long, value_name = "NAME")]
    path: Option<String>,
    /// An argument of the path; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_define)]
    arg: Vec<(String, String)>,
}

impl PathFlags {
    pub(super) fn add_to(&self, mut assets: Assets) -> Result<Assets, Stop> {
        if let Some(path) = &self.path {
            assets = assets.path(path);
        }
        let mut given = BTreeSet::new();
        for (name, literal) in &self.arg {
            if !given.insert(name) {
                return Err(Stop::at("--arg", format_args!("`{name}` is given twice")));
            }
            assets = assets.argument(name, literal);
        }
        Ok(assets)
    }
}

/// All evidence but signatures.
#[derive(Debug, Args)]
pub(super) struct EvidenceFlags {
    /// A secret of 32 bytes, for `revealed`; may be repeated
    #[arg(long, value_name = "HEX", value_parser = parse_32_bytes)]
    secret: Vec<[u8; 32]>,
    /// An oracle's signature, for `attested`; may be repeated
    #[arg(long, value_name = "HEX", value_parser = parse_bytes)]
    attestation: Vec<Box<[u8]>>,
    /// The leaves of a Merkle tree as for `merkle`, for `member`; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    leaves: Vec<Input>,
    /// Leaves are UTF-8 text, less the spaces around it
    #[arg(long, requires = "leaves")]
    text: bool,
}

impl EvidenceFlags {
    pub(super) fn load(&self) -> Result<Assets, Stop> {
        let mut assets = Assets::new();
        for secret in &self.secret {
            assets = assets.secret(*secret);
        }
        for signature in &self.attestation {
            assets = assets.attestation(signature.clone());
        }
        for file in &self.leaves {
            assets = assets.leaves(leaves::read(file, self.text)?);
        }
        Ok(assets)
    }
}

pub(super) fn parse_bytes(text: &str) -> Result<Box<[u8]>, String> {
    Ok(decode_hex(text).map_err(|cause| cause.to_string())?.into())
}

pub(super) fn parse_32_bytes(text: &str) -> Result<[u8; 32], String> {
    let bytes = parse_bytes(text)?;
    let exact = bytes.as_ref().try_into();
    exact.map_err(|_| format!("expected 32 bytes, found {}", bytes.len()))
}
