//! `tollscript tx sign`.

use clap::{Args, ValueHint};
use tollscript::wallet::describe;

use super::flags::{FileFlags, OutputFlag};
use crate::{commands::sign::load_key, console, exit::Exit, input::Input};

/// Sign each input that spends a key's coin
#[derive(Debug, Args)]
#[command(after_help = "\
It asks nothing, so read `tx show` first. For a coin of any other script, see `tx unlock`.

Examples:
  tollscript tx sign unsigned.json --key alice.key > signed.json")]
pub(super) struct Flags {
    #[command(flatten)]
    file: FileFlags,
    /// A file from `keygen`; may be repeated
    #[arg(long, required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Vec<Input>,
    #[command(flatten)]
    output: OutputFlag,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut file = flags.file.load()?;
    let mut signed = Vec::new();
    for key in &flags.key {
        let inputs = load_key(key)?.sign_inputs(&mut file);
        match inputs.map_err(|cause| flags.file.file.fault(cause))? {
            none if none.is_empty() => return Err(key.fault("no input spends a coin of this key")),
            inputs => signed.extend(inputs),
        }
    }
    signed.sort_unstable();
    signed.dedup();
    let status = flags.output.write(&file)?;

    describe(&file).to_string().lines().for_each(console::note);
    let inputs = console::counted(file.coins.len() as u64, "input");
    console::note(&format!("signed {} of {inputs}", signed.len()));
    Ok(status)
}
