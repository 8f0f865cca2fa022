//! What both forms of the report are written from.

use tollscript::{
    Policy, Rejection, RunState,
    analysis::Report,
    lang::{Compiled, Diagnostic, explain},
};

/// A report, with the sources that it points into.
pub(super) struct Checked {
    pub(super) report: Report,
    pub(super) script: Compiled,
    pub(super) witness: Option<Compiled>,
}

impl Checked {
    pub(super) fn explain_refusal(&self, preset: &str, refusal: &Rejection) -> Diagnostic {
        let policy = Policy::preset(preset).unwrap_or_default();
        explain(refusal, &RunState::default(), &policy, &self.script, None)
    }

    /// The preset that the report holds under, if its policy is one.
    pub(super) fn preset(&self) -> Option<&'static str> {
        Policy::PRESETS
            .iter()
            .copied()
            .find(|name| Policy::preset(name).as_ref() == Some(&self.report.policy))
    }
}
