//! `tollscript check`.

mod checked;
mod json;
mod text;

use std::io::Write;

use clap::{Args, ValueHint};
use tollscript::{
    Policy, RunState, Script,
    analysis::{CheckError, NoBound, Options, check},
    lang::{Compiled, explain},
};

use self::checked::Checked;
use crate::{
    code::ScriptFlags,
    console,
    exit::{Exit, Stop, status},
    flags::{PolicyFlags, load_context, parse_count},
    input::Input,
};

/// Say, without running it, what a script needs, the most that it costs, and what looks wrong
#[derive(Debug, Args)]
#[command(after_help = "\
The default policy is the strictest preset that allows the script. The exit status is 1 if the
script can never accept, and otherwise 0.

Examples:
  tollscript check lock.fs
  tollscript check lock.fs --witness spend.fs --context tx.json
  tollscript check lock.hex --witness-bytes 150 --policy contract --json")]
pub(crate) struct Flags {
    #[command(flatten)]
    script: ScriptFlags,
    /// A witness, which states the size that the bounds cover and shows hidden functions
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    witness: Option<Input>,
    /// The longest witness that the bounds cover [default: that of --witness, or any]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    witness_bytes: Option<u64>,
    /// A context, whose largest answer states the size that the bounds cover
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    context: Option<Input>,
    /// The largest answer of the context that the bounds cover [default: that of --context, or 256]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    answer_bytes: Option<u64>,
    /// The chain's signatures and keys may have other sizes than Ed25519's
    #[arg(long)]
    own_signature_scheme: bool,
    /// Also exit with 1 if there is a warning or no bound, or the check is incomplete
    #[arg(long)]
    strict: bool,
    /// Print one result object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    policy: PolicyFlags,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let loaded = flags.script.load_with(flags.witness.as_ref());
    let (script, witness) = loaded.map_err(|stop| stop.in_json(flags.json))?;
    let options = flags.options(&script, witness.as_ref())?;
    let report =
        check(script.bytecode(), &options).map_err(|error| match (error, &flags.witness) {
            (CheckError::Witness(breach), Some(file)) => {
                let policy = options
                    .policy
                    .clone()
                    .unwrap_or_else(|| strictest_preset(&script));
                console::diagnostic(&explain(
                    &breach,
                    &RunState::default(),
                    &policy,
                    &script,
                    witness.as_ref(),
                ));
                file.fault("no spend can use this witness")
            }
            _ => Stop::new(error),
        })?;
    let checked = Checked {
        report,
        script,
        witness,
    };
    let Checked {
        report,
        script,
        witness,
    } = &checked;

    if flags.json {
        console::print_json(&json::object(&checked))?;
    } else {
        let warnings = report
            .warnings
            .iter()
            .map(|warning| warning.explain(script, witness.as_ref()));
        let gaps = report
            .gaps
            .iter()
            .map(|gap| gap.explain(script, witness.as_ref()));
        warnings
            .chain(gaps)
            .for_each(|diagnostic| console::diagnostic(&diagnostic));
        let mut out = console::results();
        text::write(&mut out, &checked)?;
        out.flush()?;
    }
    let is_clean = report.bounds.is_ok()
        && report.gaps.is_empty()
        && report.warnings.iter().all(|warning| warning.is_note);
    Ok(status(
        report.bounds != Err(NoBound::NeverAccepts) && (is_clean || !flags.strict),
    ))
}

fn strictest_preset(script: &Compiled) -> Policy {
    let script = Script::new(script.bytecode());
    let mut presets = Policy::PRESETS
        .iter()
        .filter_map(|name| Policy::preset(name));
    presets
        .find(|preset| script.check(preset).is_ok())
        .unwrap_or(Policy::program())
}

impl Flags {
    fn options(&self, script: &Compiled, witness: Option<&Compiled>) -> Result<Options, Stop> {
        let mut options = Options::default();
        if self.policy.any_is_given() {
            options.policy = Some(self.policy.load(strictest_preset(script))?);
        }
        if self.context.is_some() {
            options.cover_answers_of(&load_context(self.context.as_ref())?);
        }
        options.answer_bytes = self.answer_bytes.unwrap_or(options.answer_bytes);
        options.witness = witness.map(|witness| witness.bytecode().to_vec());
        options.witness_bytes = self.witness_bytes;
        options.own_signature_scheme = self.own_signature_scheme;
        Ok(options)
    }
}
