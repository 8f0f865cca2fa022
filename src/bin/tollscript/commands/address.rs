//! `tollscript address`.

use std::process::ExitCode;

use clap::{Args, ValueHint};
use serde_json::json;
use tollscript::{
    Machine, NodeFailure, Policy, Script, Verdict,
    bytecode::CheckError,
    cases::{Observed, read_chain},
    crypto::sha256,
    lang::{Compiled, decode_hex, explain},
    transaction::{Address, Chain, key_script},
};

use super::sign::load_key;
use crate::{
    code::ScriptFlags,
    console,
    exit::{Exit, REJECTED, Stop},
    input::Input,
};

/// Give the address of a script or a key, for a standard transaction to pay
#[derive(Debug, Args)]
#[command(after_help = "\
FILE may also be a key: a .key file, or a public key as 0x and hex. A script that the policy forbids
is refused with exit status 1, as no one could spend its coins.

Examples:
  tollscript address alice.key
  tollscript address lock.fs -D Owner=$(tollscript keygen --show alice.key)
  tollscript address lock.fs --chain chain.json --policy 2 --json")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// FILE is a key file, whatever its name
    #[arg(long, conflicts_with_all = ["lang", "define"])]
    key: bool,
    #[command(flatten)]
    place: PlaceFlags,
    /// Print an object of `address` and `hex`
    #[arg(long)]
    json: bool,
}

/// What an address depends on, besides its script.
#[derive(Debug, Args)]
pub(super) struct PlaceFlags {
    /// One of the chain's policies, by its number or its preset's name
    #[arg(long, value_name = "N|PRESET", default_value = "1")]
    policy: String,
    #[command(flatten)]
    chain: ChainFlag,
    /// The prefix, in place of the chain's
    #[arg(long)]
    prefix: Option<String>,
}

#[derive(Debug, Args)]
pub(super) struct ChainFlag {
    /// The chain's parameters, as a JSON object [default: a chain for tests, with every default]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    chain: Option<Input>,
}

impl ChainFlag {
    pub(super) fn load(&self) -> Result<Chain, Stop> {
        match &self.chain {
            Some(file) => read_chain(file.open()?).map_err(|cause| file.fault(cause)),
            None => Ok(Chain::new(sha256(b"tollscript test chain"))),
        }
    }
}

pub(super) fn run(flags: &Flags) -> Exit {
    let chain = flags.place.load_chain()?;
    let (number, policy) = flags.place.find_policy(&chain)?;
    let script = flags.load_script(&chain, policy)?;
    match Script::new(script.bytecode()).check(policy) {
        Ok(()) => {}
        Err(CheckError::Rejected(rejection)) => {
            let machine = Machine::new();
            console::diagnostic(&explain(&rejection, machine.state(), policy, &script, None));
            if flags.json {
                console::print_json(&Observed::of_script(Verdict::Rejected(rejection), &script))?;
            }
            return Ok(REJECTED.into());
        }
        Err(other) => return Err(NodeFailure::new(other).into()),
    }

    let address = Address::of_script(number, script.bytecode());
    let text = address.to_text(&chain);
    if flags.json {
        console::print_json(&json!({ "address": text, "hex": hex::encode(address.0) }))?;
    } else {
        console::print_line(text)?;
    }
    Ok(ExitCode::SUCCESS)
}

impl PlaceFlags {
    pub(super) fn load_chain(&self) -> Result<Chain, Stop> {
        let chain = self.chain.load()?;
        let Some(prefix) = &self.prefix else {
            return Ok(chain);
        };
        let renamed = chain.with_prefix(prefix);
        renamed.map_err(|cause| Stop::at("--prefix", cause))
    }

    pub(super) fn find_policy<'a>(&self, chain: &'a Chain) -> Result<(u32, &'a Policy), Stop> {
        let preset = Policy::preset(&self.policy).map(|mut preset| {
            preset.scheme = chain.scheme();
            preset
        });
        for (number, policy, _) in chain.policies() {
            if self.policy.parse() == Ok(number) || preset.as_ref() == Some(policy) {
                return Ok((number, policy));
            }
        }
        let numbers: Vec<String> = chain.policies().map(|row| row.0.to_string()).collect();
        Err(Stop::at(
            "--policy",
            format_args!(
                "the chain has no policy `{}`, only: {}. --chain gives another chain",
                self.policy,
                numbers.join(", ")
            ),
        ))
    }
}

impl Flags {
    fn load_script(&self, chain: &Chain, policy: &Policy) -> Result<Compiled, Stop> {
        let file = &self.script.file;
        let extension = file.path().extension().unwrap_or_default();
        let looks_like_key = extension.eq_ignore_ascii_case("key") || key_in_hex(file).is_some();
        if self.key || (looks_like_key && self.script.lang.is_none()) {
            let script = key_script(&load_public_key(file, chain)?);
            return Ok(Compiled::from_bytecode(file.to_string(), &script));
        }
        let loaded = self.script.on_chain(chain).load_under(None, policy);
        Ok(loaded.map_err(|stop| stop.in_json(self.json))?.0)
    }
}

/// Hex in place of a file's name.
fn key_in_hex(name: &Input) -> Option<&str> {
    let text = name.path().to_str()?.trim();
    let has_prefix = text.starts_with("0x") || text.starts_with("0X");
    if has_prefix {
        // A file cannot stand in for a key by taking its name. `0xcafe.fs` is a file.
        return (!text.contains(['.', '/'])).then_some(text);
    }
    let is_bare_key = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_bare_key && !name.path().exists()).then_some(text)
}

/// From a key file, or from `0x` and hex. It must be a key that only its owner can sign for.
pub(super) fn load_public_key(name: &Input, chain: &Chain) -> Result<Vec<u8>, Stop> {
    if let Some(text) = key_in_hex(name) {
        // Bare hex could as well be an address or a hash from some command's JSON.
        if !text.contains(['x', 'X']) {
            return Err(name.fault("there is no such file; a public key is given with 0x"));
        }
        let public_key = decode_hex(text).map_err(|cause| name.fault(cause))?;
        if let Some(length) = chain.scheme().key_bytes()
            && length != public_key.len()
        {
            let found = public_key.len();
            return Err(name.fault(format_args!(
                "a public key has {length} bytes, and this has {found}"
            )));
        }
        let checked = chain.scheme().check_key(&public_key);
        checked.map_err(|cause| name.fault(cause))?;
        return Ok(public_key);
    }
    let key = load_key(name)?;
    if key.scheme() != chain.scheme() {
        return Err(name.fault(format_args!(
            "the key is for {}, and the chain uses {}",
            key.scheme(),
            chain.scheme()
        )));
    }
    Ok(key.public_key().into())
}
