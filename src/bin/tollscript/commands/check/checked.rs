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
    /// The given witness, or else the script's hidden functions.
    pub(super) witness: Option<Compiled>,
}

impl Checked {
    /// The warnings and then the gaps.
    pub(super) fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let (script, witness) = (&self.script, self.witness.as_ref());
        let warnings = self
            .report
            .warnings
            .iter()
            .map(move |warning| warning.explain(script, witness));
        warnings.chain(
            self.report
                .gaps
                .iter()
                .map(move |gap| gap.explain(script, witness)),
        )
    }

    /// How many the compiler has printed. To ask this of bytecode disassembles it.
    pub(super) fn compiler_warnings(&self) -> usize {
        let sources = self.witness.iter().chain([&self.script]);
        sources.map(|source| source.warnings().len()).sum()
    }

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
