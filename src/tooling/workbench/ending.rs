//! How a watched run ended.

use std::fmt;

use serde_json::{Value as Json, json};

use super::session::Session;
use crate::{
    Mode, NodeFailure, Stepper, Verdict,
    lang::{Diagnostic, explain},
};

/// Of the JSON forms.
pub(super) const VERSION: u32 = 1;
pub(super) const DRY_RUN: &str = "DRY RUN, not a verdict: signatures were not checked";

/// How a watched run ended. It displays as one line.
#[derive(Clone, Debug)]
pub struct Ending {
    verdict: Verdict,
    mode: Mode,
    dry_run: bool,
    steps: u64,
    ram_peak: u64,
    diagnostic: Option<Diagnostic>,
}

impl Ending {
    pub(super) fn of(
        session: &Session<'_>,
        stepper: &Stepper<'_>,
        steps: u64,
    ) -> Result<Self, NodeFailure> {
        let verdict = stepper
            .verdict()
            .ok_or_else(|| NodeFailure::new("the run has not ended"))?
            .clone();
        let state = stepper.state();
        let diagnostic = match &verdict {
            Verdict::Accepted(_) => None,
            Verdict::Rejected(why) => Some(explain(
                why,
                state,
                session.policy,
                session.script,
                session.witness,
            )),
        };
        let Session { mode, dry_run, .. } = *session;
        Ok(Self {
            verdict,
            mode,
            dry_run,
            steps,
            ram_peak: state.ram_peak(),
            diagnostic,
        })
    }

    /// The verdict. A dry run has none.
    pub fn verdict(&self) -> Option<&Verdict> {
        (!self.dry_run).then_some(&self.verdict)
    }

    /// Why the run stopped, unless it got through.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.diagnostic.as_ref()
    }

    /// The gas used, decoding included.
    pub fn gas_used(&self) -> u64 {
        self.verdict.gas_used()
    }

    /// How many instructions ran, counting one that failed.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    fn result(&self) -> &'static str {
        match (self.verdict.is_accepted(), self.dry_run, self.mode) {
            (true, true, _) => "would_pass",
            (false, true, _) => "would_stop",
            (true, false, Mode::Verify) => "accepted",
            (true, false, _) => "finished",
            (false, false, _) => "rejected",
        }
    }

    pub(super) fn to_json(&self) -> Json {
        let mut object = json!({
            "type": "end",
            "result": self.result(),
            "dry_run": self.dry_run,
            "steps": self.steps,
            "gas_used": self.gas_used(),
            "ram_peak": self.ram_peak,
            "summary": self.to_string(),
        });
        if let (Verdict::Rejected(why), Some(diagnostic)) = (&self.verdict, &self.diagnostic) {
            object["fault"] = json!({
                "kind": why.kind.name(),
                "part": why.part.to_string(),
                "offset": why.offset,
                "explanation": diagnostic.render(false),
            });
        }
        if self.dry_run {
            // A reader who takes the lack of an error for success must not be misled.
            object["error"] = "dry_run".into();
        }
        object
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.dry_run {
            out.write_str("DRY RUN, not a verdict: ")?;
        }
        out.write_str(&self.result().replace('_', " "))?;
        if let Verdict::Rejected(why) = &self.verdict {
            write!(out, " with {}", why.kind)?;
        }
        write!(
            out,
            " (steps {}, gas {}, peak RAM {})",
            self.steps,
            self.gas_used(),
            self.ram_peak
        )
    }
}
