//! Warnings about code that no accepted spend runs.

use super::{list::Warnings, wording};
use crate::{
    consensus::{error::ErrorKind, opcode::Opcode},
    tooling::analysis::{
        code::{Code, Place, Subject},
        findings::{DeadWay, Findings, Reason},
        reach::reads_context,
        warning::{Warning, WarningKind},
    },
};

/// Whether no author rejects a spend on purpose with this fault at this place.
pub(super) fn is_slip(findings: &Findings, place: Place, kind: ErrorKind) -> bool {
    use ErrorKind as E;
    match kind {
        E::Failed | E::FalseResult => false,
        E::TypeMismatch | E::StackUnderflow | E::UncleanStack | E::BadSignature => true,
        E::OutOfGas | E::OutOfRam | E::ScriptTooLarge => true,
        _ => findings.always_faults(place),
    }
}

/// The faults that have a warning of their own.
fn is_reported(findings: &Findings, place: Place, kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::TypeMismatch | ErrorKind::StackUnderflow)
        && findings.always_faults(place)
}

impl Warnings {
    pub(super) fn review_faults(&mut self, subject: &Subject<'_>, findings: &Findings) {
        for &(place, kind) in &findings.faults {
            match (kind, subject.opcode_at(place)) {
                _ if !is_reported(findings, place, kind) => {}
                (ErrorKind::StackUnderflow, _) => self.add(WarningKind::StackUnderflow, place),
                // If nothing accepts, `never_accepts` points at it.
                (_, Some(opcode)) if findings.may_accept() => {
                    self.keep(wording::type_error(place, opcode))
                }
                _ => {}
            }
        }
    }

    pub(super) fn review_dead_ways(
        &mut self,
        subject: &Subject<'_>,
        findings: &Findings,
        ways: &[DeadWay],
    ) {
        for dead in ways {
            if !matches!(dead.reason, Reason::Fault(place, kind) if is_reported(findings, place, kind))
            {
                self.keep(wording::dead_way(subject, dead));
            }
        }
    }

    /// Points at the fault that the author is least likely to have meant.
    pub(super) fn never_accepts(&mut self, subject: &Subject<'_>, findings: &Findings) {
        let is_meant = |kind: ErrorKind| -> (bool, bool) {
            (kind == ErrorKind::Failed, kind == ErrorKind::FalseResult)
        };
        match findings
            .faults
            .iter()
            .min_by_key(|(_, kind)| is_meant(*kind))
        {
            Some((place, kind)) => self.keep(wording::never_accepts(subject, *place, *kind)),
            None => self.add(WarningKind::NeverAccepts, Place::START),
        }
    }

    pub(super) fn review_stated_witness(&mut self, subject: &Subject<'_>, findings: &Findings) {
        let most = if subject.has_witness {
            values_left_by(&subject.witness)
        } else {
            subject.witness_bytes
        };
        if let Some(needed) = &findings.fewest_inputs
            && let Some(place) = needed.get(most as usize)
        {
            let message = format!(
                "the stated witness leaves too few values: {most}, where each accepting path needs {} or more",
                needed.len()
            );
            self.keep(Warning::new(WarningKind::StackUnderflow, *place, message));
        }
    }

    /// Warns once of each stretch. Compilers and macros leave branches that constants rule out,
    /// so one that only the `paths` show to be dead counts only if it holds a check or a function.
    pub(super) fn review_unreachable(
        &mut self,
        script: &Code<'_>,
        live: &[bool],
        paths: Option<&Findings>,
    ) {
        use Opcode as O;
        let (mut start, mut has_warned) = (None, false);
        for instruction in script.instructions() {
            let (opcode, offset) = (instruction.opcode, instruction.offset);
            if live[offset] && paths.is_none_or(|paths| paths.was_reached(script.place(offset))) {
                (start, has_warned) = (None, false);
                continue;
            }
            let is_structure = matches!(
                opcode,
                O::Else | O::Then | O::Define | O::EndDefine | O::Jump
            );
            if has_warned || is_structure || matches!(opcode, O::Fail | O::Nop) {
                continue;
            }
            let start = *start.get_or_insert(offset);
            let is_check =
                reads_context(opcode) || matches!(opcode, O::VerifySig | O::VerifyMerkle | O::Call);
            let bodies = script.layout.bodies();
            let opens_body = bodies
                .binary_search_by_key(&offset, |body| body.start as usize)
                .is_ok();
            if !live[offset] || is_check || opens_body {
                has_warned = true;
                self.add(WarningKind::UnreachableCode, script.place(start));
            }
        }
    }
}

fn values_left_by(witness: &Code<'_>) -> u64 {
    let (mut offset, mut count) = (0, 0_u64);
    while let Some(instruction) = witness.instruction(offset) {
        let opcode = instruction.opcode;
        count = count.saturating_sub(opcode.pops().into()) + u64::from(opcode.pushes());
        let defines = matches!(opcode, Opcode::Define | Opcode::Def);
        offset = if defines {
            witness.after_definition(offset)
        } else {
            instruction.end
        };
    }
    count
}
