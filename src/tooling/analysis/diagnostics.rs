//! Warnings and gaps at their source lines.

use super::{
    report::{Gap, GapKind},
    warning::{Warning, WarningKind},
};
use crate::{
    consensus::error::Part,
    tooling::lang::{Compiled, Diagnostic, Language},
};

impl Warning {
    /// The warning at its source line, with a hint. For code without a source, use
    /// [`Compiled::from_bytecode`].
    pub fn explain(&self, script: &Compiled, witness: Option<&Compiled>) -> Diagnostic {
        let hint = match self.kind {
            WarningKind::UnsignedPath if script.language() != Language::Forth => {
                "anyone who sees a spend can redirect it; only Forth has a signature check"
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
        placed(diagnostic, self.part, self.offset, script, witness)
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
