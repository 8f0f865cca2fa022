//! `tollscript check`.

mod checked;
mod json;
mod text;

use std::io::Write;

use clap::{Args, ValueHint};
use tollscript::{
    Policy, RunState, Script,
    analysis::{CheckError, NoBound, Options, check_compiled},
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
The default policy is `standard` for Toll, and otherwise the strictest preset that allows the script.
The exit status is 1 if the script can never accept, and otherwise 0.
A comment `allow: NAME` silences one warning on its line.

Examples:
  tollscript check lock.fs --strict --policy standard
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
    /// The chain checks signatures by a scheme of its own, so assume nothing of them or of keys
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
    let checked = flags.check()?;
    if flags.json {
        console::print_json(&json::object(&checked))?;
    } else {
        checked
            .diagnostics()
            .for_each(|diagnostic| console::diagnostic(&diagnostic));
        let mut out = console::results();
        text::write(&mut out, &checked)?;
        out.flush()?;
    }
    Ok(status(if flags.strict {
        checked.report.is_clean() && checked.compiler_warnings() == 0
    } else {
        checked.report.bounds != Err(NoBound::NeverAccepts)
    }))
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
    fn check(&self) -> Result<Checked, Stop> {
        // The default policy depends on the script, but the form of the witness does not.
        let default = self.script.default_policy(Policy::transaction());
        let stated = self.policy.load(default)?;
        let loaded = self.script.load_under(self.witness.as_ref(), &stated);
        let (script, witness) = loaded.map_err(|stop| stop.in_json(self.json))?;
        let mut options = self.options()?;
        if self.policy.names_a_policy() || self.script.is_toll() {
            options.policy = Some(stated);
        } else if self.policy.any_is_given() {
            options.policy = Some(self.policy.load(strictest_preset(&script))?);
        }

        let outcome = check_compiled(&script, witness.as_ref(), &options);
        let witness = witness.or_else(|| script.hidden_functions());
        let report = match outcome {
            Ok(report) => report,
            Err(CheckError::Witness(breach)) => {
                let policy = options.policy.unwrap_or_else(|| strictest_preset(&script));
                let state = RunState::default();
                console::diagnostic(&explain(
                    &breach,
                    &state,
                    &policy,
                    &script,
                    witness.as_ref(),
                ));
                return Err(match &self.witness {
                    Some(file) => file.fault("no spend can use this witness"),
                    None => Stop::new("no spend can use this hidden function"),
                });
            }
            Err(other) => return Err(Stop::new(other)),
        };
        Ok(Checked {
            report,
            script,
            witness,
        })
    }

    /// Those that do not depend on the script.
    fn options(&self) -> Result<Options, Stop> {
        let mut options = Options::default();
        if self.context.is_some() {
            options.cover_answers_of(&load_context(self.context.as_ref())?);
        }
        options.answer_bytes = self.answer_bytes.unwrap_or(options.answer_bytes);
        options.witness_bytes = self.witness_bytes;
        options.own_signature_scheme = self.own_signature_scheme;
        Ok(options)
    }
}
