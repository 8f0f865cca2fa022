//! `tollscript disasm`.

use std::io::Write;

use clap::Args;
use tollscript::lang::Compiled;

use crate::{
    code::{Format, ScriptFlags},
    console,
    exit::{Exit, status},
};

/// Print bytecode as Forth that compiles back to the same bytes
#[derive(Debug, Args)]
#[command(after_help = "\
Standard input is hex unless --lang says otherwise. Of invalid bytecode it shows what decodes and
where that stops, and exits with 1.

Examples:
  tollscript disasm lock.hex
  echo 8e8f32 | tollscript disasm -
  tollscript disasm lock.sc")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut script = flags.script.clone();
    script.lang = script
        .lang
        .or(script.file.is_stdin().then_some(Format::Hex));
    let listing = Compiled::from_bytecode(script.file.to_string(), script.load()?.bytecode());
    let mut out = console::results();
    out.write_all(listing.source().text().as_bytes())?;
    out.flush()?;
    console::diagnostics(listing.warnings());
    Ok(status(listing.warnings().is_empty()))
}
