//! `tollscript compile`.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{Args, ValueHint};
use tollscript::{
    Facts, Machine, Mode, NodeFailure, Policy, Rejection, Script, Verdict,
    bytecode::CheckError,
    canonicalize_witness,
    cases::Observed,
    lang::{Compiled, explain},
};

use crate::{
    code::{Format, ScriptFlags},
    console,
    exit::{Exit, REJECTED, Stop},
    flags::PolicyFlags,
    input::Input,
    native::Built,
    output,
};

/// Compile a script, or a witness for it, to hex
#[derive(Debug, Args)]
#[command(after_help = "\
With a policy flag, a script or witness that the policy forbids is refused with exit status 1.

Examples:
  tollscript compile lock.fs -D Deadline=840000 > lock.hex
  tollscript compile lock.fs --policy transaction --output lock.bin
  tollscript compile lock.fs --witness spend.fs > spend.hex
  tollscript compile primes.nsg --native --output primes")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// Give this witness's bytes instead, with the script's hidden functions that it names
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    witness: Option<Input>,
    /// Write to a .hex or .bin file; with --native, the program
    #[arg(long, short, value_name = "FILE", conflicts_with = "json")]
    output: Option<PathBuf>,
    /// Build a NotSoGood program with the C compiler (CC, else cc); it is not metered
    #[arg(long, conflicts_with_all = ["witness", "json"])]
    native: bool,
    /// With --native, give the assembly instead
    #[arg(long, requires = "native")]
    assembly: bool,
    /// Print one result object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    policy: PolicyFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let default = flags.script.default_policy(Policy::transaction());
    let policy = flags.policy.load(default)?;
    let loaded = flags.script.load_under(flags.witness.as_ref(), &policy);
    let (script, witness) = loaded.map_err(|stop| stop.in_json(flags.json))?;
    if flags.native {
        build_native(flags, &script)?;
        return Ok(ExitCode::SUCCESS);
    }
    if flags.policy.any_is_given() {
        let mut machine = Machine::new();
        if let Some(breach) = first_breach(&script, witness.as_ref(), &policy, &mut machine)? {
            console::diagnostic(&explain(
                &breach,
                machine.state(),
                &policy,
                &script,
                witness.as_ref(),
            ));
            if flags.json {
                console::print_json(&Observed::of_script(Verdict::Rejected(breach), &script))?;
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

fn first_breach(
    script: &Compiled,
    witness: Option<&Compiled>,
    policy: &Policy,
    machine: &mut Machine,
) -> Result<Option<Rejection>, NodeFailure> {
    match Script::new(script.bytecode()).check(policy) {
        Err(CheckError::Rejected(rejection)) => return Ok(Some(rejection)),
        other => other.map_err(NodeFailure::new)?,
    }
    let Some(witness) = witness else {
        return Ok(None);
    };
    let verdict = run_witness(machine, script.bytecode(), witness.bytecode(), policy)?;
    Ok(verdict.into_result().err())
}

fn build_native(flags: &Flags, program: &Compiled) -> Result<(), Stop> {
    let text = program.to_c().map_err(Stop::in_script)?;
    if flags.policy.any_is_given() {
        return Err(Stop::at(
            "--native",
            "a native program is not metered, and has no policy",
        ));
    }
    match &flags.output {
        Some(path) if Format::of_path(path).is_some() => Err(Stop::at(
            path.display(),
            "this is the name of a source or of bytecode, so it is not written",
        )),
        Some(path) => Built::from_c(&text, flags.assembly)?.save(path),
        None if flags.assembly => {
            let mut out = console::results();
            io::copy(&mut Built::from_c(&text, true)?.open()?, &mut out)?;
            Ok(out.flush()?)
        }
        None => Err(Stop::at(
            "--native",
            "name the program's file with --output",
        )),
    }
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
