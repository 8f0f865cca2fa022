//! `verify` and `execute`.

use serde::Deserialize;
use serde_json::Value as Json;
use tollscript::{Facts, Machine, Mode, Policy, Verdict, cases::Output, lang::StandardHost};

use crate::{
    arguments::read,
    data::{Data, record},
    error::Error,
};

/// All that a run takes but its code.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Setting {
    pub(crate) context: Option<Facts>,
    pub(crate) policy: Option<Policy>,
    /// What the program reads.
    stdin: Option<String>,
    /// What SplashCode's `INPUT` pushes.
    input: Option<String>,
}

impl Setting {
    pub fn from_json(json: Json) -> Result<Self, Error> {
        read(json)
    }

    /// The facts, and the policy or else the default one.
    pub(crate) fn take_rules(&mut self) -> Result<(Facts, Policy), Error> {
        let policy = self.policy.take().unwrap_or(Policy::transaction());
        policy.validate().map_err(Error::input)?;
        Ok((self.context.take().unwrap_or_default(), policy))
    }

    pub(crate) fn host(&self) -> Result<StandardHost<&[u8], Output>, Error> {
        let stdin = self.stdin.as_deref().unwrap_or_default();
        let host = StandardHost::new(stdin.as_bytes(), Output::default());
        match &self.input {
            Some(token) => host.with_input(token).map_err(Error::input),
            None => Ok(host),
        }
    }
}

/// It takes the code as bytes, so that a verdict costs no trip through hex.
pub fn run(mode: Mode, script: &[u8], witness: &[u8], mut setting: Setting) -> Result<Data, Error> {
    let (facts, policy) = setting.take_rules()?;
    let host = setting.host()?;
    let verdict = Machine::new().run(mode, script, witness, &host.over(&facts), &policy)?;
    Ok(verdict_record(verdict, host.into_writer()))
}

pub(crate) fn verdict_record(verdict: Verdict, output: Output) -> Data {
    let gas_used = verdict.gas_used();
    let (outcome, rejection) = match verdict {
        Verdict::Accepted(outcome) => (Some(outcome), None),
        Verdict::Rejected(rejection) => (None, Some(rejection)),
    };
    record!(Verdict {
        accepted: outcome.is_some(),
        gas_used: gas_used,
        error: rejection.map(|why| why.kind.name()),
        message: rejection.map(|why| why.to_string()),
        part: rejection.map(|why| why.part.to_string()),
        offset: rejection.map(|why| why.offset),
        ram_peak: outcome.as_ref().map(|outcome| outcome.ram_peak),
        stack: outcome.map(|outcome| Data::from_iter(outcome.stack)),
        output: &*String::from_utf8_lossy(output.as_bytes()),
    })
}
