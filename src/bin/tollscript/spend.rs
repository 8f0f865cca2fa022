//! All that a run needs, from its flags.

use std::io::{BufRead, Write};

use clap::{Args, ValueHint};
use tollscript::{
    Facts, Policy, Rejection, RunState,
    lang::{Compiled, Diagnostic, StandardHost, explain},
};

use crate::{
    code::ScriptFlags,
    exit::Stop,
    flags::{PolicyFlags, load_context},
    input::Input,
};

/// Flatten this last, as it ends under the heading of the policy's flags.
#[derive(Debug, Args)]
pub(crate) struct SpendFlags {
    #[command(flatten)]
    pub(crate) script: ScriptFlags,
    /// The witness, which runs first; source is compiled against the script
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) witness: Option<Input>,
    /// The chain's facts, as a JSON object
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    context: Option<Input>,
    /// What SplashCode's INPUT pushes
    #[arg(long, value_name = "TOKEN", allow_hyphen_values = true)]
    input: Option<String>,
    /// Take every non-empty signature as valid, to learn cost and path before signing; no verdict
    #[arg(long)]
    pub(crate) dry_run: bool,
    #[command(flatten)]
    policy: PolicyFlags,
}

#[derive(Debug)]
pub(crate) struct Spend {
    pub(crate) script: Compiled,
    pub(crate) witness: Option<Compiled>,
    pub(crate) policy: Policy,
    pub(crate) facts: Facts,
}

impl SpendFlags {
    pub(crate) fn load(&self, default: Policy) -> Result<Spend, Stop> {
        let policy = self.policy.load(self.script.default_policy(default))?;
        let facts = load_context(self.context.as_ref())?;
        let (script, witness) = self.script.load_under(self.witness.as_ref(), &policy)?;
        Ok(Spend {
            script,
            witness,
            policy,
            facts,
        })
    }

    /// The standard host on these streams, with `--input`.
    pub(crate) fn host<R: BufRead, W: Write>(
        &self,
        reader: R,
        writer: W,
    ) -> Result<StandardHost<R, W>, Stop> {
        let host = StandardHost::new(reader, writer);
        match &self.input {
            Some(token) => host
                .with_input(token)
                .map_err(|cause| Stop::at("--input", cause)),
            None => Ok(host),
        }
    }
}

impl Spend {
    pub(crate) fn witness_bytes(&self) -> &[u8] {
        self.witness.as_ref().map_or(&[], Compiled::bytecode)
    }

    pub(crate) fn explain(&self, rejection: &Rejection, state: &RunState) -> Diagnostic {
        explain(
            rejection,
            state,
            &self.policy,
            &self.script,
            self.witness.as_ref(),
        )
    }
}
