//! `tollscript summary`.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::Args;
use serde_json::{Value, json};
use tollscript::{
    lang::printable,
    toll::{PathSummary, Summary},
};

use crate::{code::ScriptFlags, commands::address::PlaceFlags, console, exit::Exit};

/// Give a Toll contract's address and, for each path, who must sign, when, and the most gas
#[derive(Debug, Args)]
#[command(after_help = "\
Read this before you pay into a contract.

Examples:
  tollscript summary lock.toll -D owner=$(tollscript keygen --show alice.key)
  tollscript summary vault.toll -D ... --chain chain.json --json")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    #[command(flatten)]
    place: PlaceFlags,
    /// Print an object of `name`, `address`, `parameters`, `state` and `paths`
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(flags: &Flags) -> Exit {
    let chain = flags.place.load_chain()?;
    let (number, policy) = flags.place.find_policy(&chain)?;
    let loaded = flags.script.on_chain(&chain).load_contract(policy);
    let contract = loaded.map_err(|stop| stop.in_json(flags.json))?;
    let (summary, address) = (contract.summary(), contract.address(number).to_text(&chain));
    if flags.json {
        console::print_json(&object(&summary, &address))?;
    } else {
        let mut out = console::results();
        write_text(&mut out, &summary, &address)?;
        out.flush()?;
    }
    Ok(ExitCode::SUCCESS)
}

fn write_text(out: &mut impl Write, summary: &Summary, address: &str) -> io::Result<()> {
    writeln!(out, "contract {}\naddress  {address}", summary.name)?;
    for (name, value) in &summary.parameters {
        writeln!(out, "  {name} = {}", printable(value))?;
    }
    if !summary.state.is_empty() {
        let fields = declarations(&summary.state);
        writeln!(
            out,
            "state    {fields}\n  A coin's data must be these fields, in order."
        )?;
    }
    for path in &summary.paths {
        let open = if path.is_open { "open " } else { "" };
        let hidden = if path.is_hidden { "hidden " } else { "" };
        let arguments = declarations(&path.arguments);
        writeln!(out, "\n{open}{hidden}path {}({arguments})", path.name)?;
        for (title, text, otherwise) in [
            ("signers", &path.signers, "none need sign"),
            ("when", &path.when, "no time lock need hold"),
            ("requires", &path.requires, "nothing"),
        ] {
            let text = printable(text.as_deref().unwrap_or(otherwise));
            writeln!(out, "  {title:<9} {text}")?;
        }
        writeln!(out, "  most gas  {}", path.most_gas)?;
    }
    Ok(())
}

fn declarations(pairs: &[(String, String)]) -> String {
    let each = pairs.iter().map(|(name, ty)| format!("{name}: {ty}"));
    each.collect::<Vec<_>>().join(", ")
}

fn object(summary: &Summary, address: &str) -> Value {
    let path = |path: &PathSummary| {
        json!({
            "name": path.name,
            "open": path.is_open,
            "hidden": path.is_hidden,
            "arguments": named(&path.arguments, "type"),
            "signers": path.signers,
            "when": path.when,
            "requires": path.requires,
            "most_gas": path.most_gas,
        })
    };
    json!({
        "name": summary.name,
        "address": address,
        "parameters": named(&summary.parameters, "value"),
        "state": named(&summary.state, "type"),
        "paths": Value::from_iter(summary.paths.iter().map(path)),
    })
}

/// A list, since their order counts.
pub(super) fn named(pairs: &[(String, String)], key: &str) -> Value {
    let each = pairs.iter();
    Value::from_iter(each.map(|(name, text)| json!({ "name": name, key: text })))
}
