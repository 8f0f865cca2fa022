//! Warnings and gaps at their source lines.

use super::{
    report::{Gap, GapKind, Report},
    warning::{Warning, WarningKind},
};
use crate::{
    consensus::error::Part,
    tooling::lang::{Compiled, Diagnostic, Language},
};

impl Report {
    /// Takes out the warnings that an `allow:` comment in the source silences.
    pub fn silence(&mut self, script: &Compiled, witness: Option<&Compiled>) {
        self.warnings.retain(|warning| {
            let diagnostic = warning.explain(script, witness);
            !script.silences(&diagnostic)
                && !witness.is_some_and(|witness| witness.silences(&diagnostic))
        });
    }
}

impl Warning {
    /// The warning at its source line, with a hint. For code without a source, use
    /// [`Compiled::from_bytecode`].
    pub fn explain(&self, script: &Compiled, witness: Option<&Compiled>) -> Diagnostic {
        let hint = match self.kind {
            WarningKind::UnsignedPath if script.language() != Language::Forth => {
                "anyone who sees such a spend can redirect it; require a signature on each path, unless the path fixes the outputs"
            }
            kind => kind.hint(),
        };
        let level = if self.kind == WarningKind::NeverAccepts {
            Diagnostic::error
        } else {
            Diagnostic::warning
        };
        let diagnostic = level(&self.message)
            .with_code(self.kind.name())
            .with_hint(hint);
        let diagnostic = placed(diagnostic, self.part, self.offset, script, witness);
        let related = self.related.and_then(|(part, offset, label)| {
            let code = if part == Part::Script {
                script
            } else {
                witness?
            };
            Some((code.locations(offset).last()?, label))
        });
        match related {
            Some((location, label)) if diagnostic.location().is_some() => {
                diagnostic.also_at(location, label)
            }
            _ => diagnostic,
        }
    }
}

impl Gap {
    /// The gap at its source line, with a hint.
    pub fn explain(&self, script: &Compiled, witness: Option<&Compiled>) -> Diagnostic {
        let hint = match self.kind {
            GapKind::Loop => {
                "only the policy's limits bound a loop; trace a spend to see what it costs"
            }
            GapKind::HostCall => {
                "printing, reading and floats are host calls; run the program to see what it costs"
            }
            GapKind::ChosenFunction => "compare the id with the allowed ones before the call",
            GapKind::ComputedIndex => "use a constant here, or branch on the index first",
            GapKind::TooComplex => "check the script in smaller pieces",
            GapKind::HiddenFunction => "check with a witness that includes the function",
            GapKind::TooManyToList => "mend those that are listed, and check again",
            GapKind::MergedSizes => {
                "give the value one type and size on all branches, or check the script in smaller pieces"
            }
        };
        let message = format!("the check is incomplete: {}", self.kind.meaning());
        let diagnostic = Diagnostic::warning(message)
            .with_code(self.kind.name())
            .with_hint(hint);
        placed(diagnostic, self.part, self.offset, script, witness)
    }
}

fn placed(
    diagnostic: Diagnostic,
    part: Part,
    offset: usize,
    script: &Compiled,
    witness: Option<&Compiled>,
) -> Diagnostic {
    let code = if part == Part::Script {
        Some(script)
    } else {
        witness
    };
    match code.filter(|code| code.location(offset).is_some()) {
        Some(code) => diagnostic.at_offset(code, offset),
        None => diagnostic.with_note(format!("at offset {offset} of the {part}")),
    }
}
