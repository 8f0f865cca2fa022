//! `tollscript compile`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{Args, ValueHint};
use tollscript::{
    Facts, Machine, Mode, NodeFailure, Policy, Script, Verdict, bytecode::CheckError,
    canonicalize_witness, cases::Observed, lang::explain,
};

use crate::{
    code::{Format, ScriptFlags},
    console,
    exit::{Exit, REJECTED, Stop},
    flags::PolicyFlags,
    input::Input,
    output,
};

/// Compile a script, or a witness for it, to hex
#[derive(Debug, Args)]
#[command(after_help = "\
With a policy flag, a script or witness that the policy forbids is refused with exit status 1.

Examples:
  tollscript compile lock.fs -D Deadline=840000 > lock.hex
  tollscript compile lock.fs --policy transaction --output lock.bin
  tollscript compile lock.fs --witness spend.fs > spend.hex")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// Give this witness's bytes instead, with the script's hidden functions that it names
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    witness: Option<Input>,
    /// Write to a .hex or .bin file
    #[arg(long, short, value_name = "FILE", conflicts_with = "json")]
    output: Option<PathBuf>,
    /// Print one result object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    policy: PolicyFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let policy = flags.policy.load(Policy::transaction())?;
    let loaded = flags.script.load_under(flags.witness.as_ref(), &policy);
    let (script, witness) = loaded.map_err(|stop| stop.in_json(flags.json))?;
    if flags.policy.any_is_given() {
        let mut machine = Machine::new();
        let mut allowed = match Script::new(script.bytecode()).check(&policy) {
            Err(CheckError::Rejected(rejection)) => Err(rejection),
            other => Ok(other.map_err(NodeFailure::new)?),
        };
        if let (Ok(()), Some(witness)) = (allowed, &witness) {
            let verdict =
                run_witness(&mut machine, script.bytecode(), witness.bytecode(), &policy)?;
            allowed = verdict.into_result().map(drop);
        }
        if let Err(rejection) = allowed {
            console::diagnostic(&explain(
                &rejection,
                machine.state(),
                &policy,
                &script,
                witness.as_ref(),
            ));
            if flags.json {
                console::print_json(&Observed::of_script(Verdict::Rejected(rejection), &script))?;
            }
            return Ok(REJECTED.into());
        }
    }
    let bytecode = witness.as_ref().unwrap_or(&script).bytecode();
    match &flags.output {
        Some(path) => save(path, bytecode)?,
        None if flags.json => console::print_json(&Observed::compiled(bytecode.into()))?,
        None => console::print_line(hex::encode(bytecode))?,
    }
    Ok(ExitCode::SUCCESS)
}

/// A witness only pushes data, so running it alone finds each fault of its own.
fn run_witness(
    machine: &mut Machine,
    script: &[u8],
    witness: &[u8],
    policy: &Policy,
) -> Result<Verdict, NodeFailure> {
    let facts = Facts::default();
    let is_canonical = canonicalize_witness(script, witness).is_ok_and(|form| form == witness);
    if policy.canonical_witness && !is_canonical {
        // This stops before the script starts, and names the breach.
        return machine.run(Mode::Execute, script, witness, &facts, policy);
    }
    // Alone, it calls none of the functions that it defines.
    let mut policy = policy.clone();
    policy.canonical_witness = false;
    machine.run(Mode::Execute, &[], witness, &facts, &policy)
}

/// Any other extension is refused, so that a slip cannot overwrite a source.
fn save(path: &Path, bytecode: &[u8]) -> Result<(), Stop> {
    match Format::of_path(path) {
        Some(Format::Hex) => output::write(path, hex::encode(bytecode) + "\n"),
        Some(Format::Binary) => output::write(path, bytecode),
        _ => Err(Stop::at(
            path.display(),
            "--output takes a name that ends in .hex or .bin",
        )),
    }
}
