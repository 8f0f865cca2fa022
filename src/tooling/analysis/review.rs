//! Turns findings into warnings. What must hold on all paths is said only if all were followed.

use std::collections::BTreeMap;

use super::{
    code::{Code, Place, Subject},
    findings::{Findings, Suspicion},
    reach::reads_context,
    warning::{Warning, WarningKind},
};
use crate::consensus::{error::ErrorKind, opcode::Opcode};

/// A report lists this many warnings of each kind, and this many kinds of witness.
pub(super) const MAX_LISTED: usize = 64;

#[derive(Default)]
pub(super) struct Warnings {
    by_kind: BTreeMap<WarningKind, BTreeMap<Place, Warning>>,
    pub(super) first_left_out: Option<Place>,
}

impl Warnings {
    pub(super) fn of(subject: &Subject<'_>, findings: &Findings, live: &[bool]) -> Self {
        let mut warnings = Self::default();
        let is_complete = findings.gaps.is_empty();
        let may_accept = !findings.witnesses.is_empty();
        for (place, suspicion) in &findings.suspicions {
            warnings.suspect(*place, *suspicion);
        }
        warnings.marked_results(subject, findings, is_complete);
        warnings.plainly_dropped(&subject.script, live);
        warnings.unreachable(
            &subject.script,
            live,
            (is_complete && may_accept).then_some(&findings.reached),
        );
        if is_complete {
            warnings.underflows(subject, findings);
        }
        if is_complete && !may_accept {
            warnings.never_accepts(findings);
        }
        warnings
    }

    pub(super) fn list(self) -> Vec<Warning> {
        let mut list: Vec<Warning> = self
            .by_kind
            .into_values()
            .flat_map(BTreeMap::into_values)
            .collect();
        list.sort_by_key(|warning| (warning.part, warning.offset, warning.kind));
        list
    }

    /// Keeps the first warning of a kind at a place.
    fn keep(&mut self, warning: Warning) {
        let place = Place {
            part: warning.part,
            offset: warning.offset,
        };
        let listed = self.by_kind.entry(warning.kind).or_default();
        if listed.len() < MAX_LISTED {
            listed.entry(place).or_insert(warning);
        } else {
            self.first_left_out.get_or_insert(place);
        }
    }

    fn add(&mut self, kind: WarningKind, place: Place) {
        self.keep(Warning::new(kind, place, kind.meaning()));
    }

    fn suspect(&mut self, place: Place, suspicion: Suspicion) {
        use WarningKind as W;
        match suspicion {
            Suspicion::Unsigned => self.add(W::UnsignedPath, place),
            Suspicion::UnsignedIfPossible => {
                let message =
                    "a path may accept with no valid signature; there are too many to tell apart";
                self.keep(Warning::new(W::UnsignedPath, place, message));
            }
            Suspicion::Replayable => self.add(W::ReplayableSignature, place),
            Suspicion::Attestation => {
                let message = "this signature does not cover `tx_hash`, though another on each of its paths does";
                self.keep(Warning {
                    is_note: true,
                    ..Warning::new(W::ReplayableSignature, place, message)
                });
            }
            Suspicion::ChosenKey => self.add(W::WitnessChosenKey, place),
            Suspicion::ChosenCall => self.add(W::WitnessChosenCall, place),
            Suspicion::UndefinedCall => {
                let message = "a path comes to this call without the function's definition, which does not stop a spender";
                self.keep(Warning::new(W::DefinitionAsGuard, place, message));
            }
        }
    }

    fn marked_results(&mut self, subject: &Subject<'_>, findings: &Findings, is_complete: bool) {
        for (place, is_decisive) in findings.marked() {
            let is_signature =
                subject.code(place.part).bytes[place.offset] == Opcode::VerifySig.byte();
            if is_signature && !is_decisive && is_complete {
                self.add(WarningKind::DroppedSignature, place);
            } else if !is_signature && is_decisive {
                let message =
                    "the verdict depends on `many_funs`, which the witness's definitions raise";
                self.keep(Warning::new(WarningKind::DefinitionAsGuard, place, message));
            }
        }
    }

    /// Needs no paths, so it holds behind a loop or a host call too.
    fn plainly_dropped(&mut self, script: &Code<'_>, live: &[bool]) {
        for check in script
            .instructions()
            .filter(|instruction| instruction.opcode == Opcode::VerifySig)
        {
            if live[check.offset] && script.bytes.get(check.end) == Some(&Opcode::Drop.byte()) {
                self.add(WarningKind::DroppedSignature, script.place(check.offset));
            }
        }
    }

    /// Warns once of each stretch. Compilers and macros leave branches that constants rule out,
    /// so one that only the paths show to be dead counts only if it holds a check or a function.
    fn unreachable(&mut self, script: &Code<'_>, live: &[bool], reached: Option<&Vec<bool>>) {
        use Opcode as O;
        let (mut start, mut has_warned) = (None, false);
        for instruction in script.instructions() {
            let (opcode, offset) = (instruction.opcode, instruction.offset);
            if live[offset] && reached.is_none_or(|reached| reached[offset]) {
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
            let opens_body = script
                .layout
                .bodies
                .binary_search_by_key(&offset, |body| body.start as usize)
                .is_ok();
            if !live[offset] || is_check || opens_body {
                has_warned = true;
                self.add(WarningKind::UnreachableCode, script.place(start));
            }
        }
    }

    fn underflows(&mut self, subject: &Subject<'_>, findings: &Findings) {
        for (place, kind) in &findings.faults {
            if *kind == ErrorKind::StackUnderflow && !findings.was_passed(*place) {
                self.add(WarningKind::StackUnderflow, *place);
            }
        }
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

    /// Points at the fault that the author is least likely to have meant.
    fn never_accepts(&mut self, findings: &Findings) {
        let is_meant = |kind: ErrorKind| -> (bool, bool) {
            (kind == ErrorKind::Failed, kind == ErrorKind::FalseResult)
        };
        let never = WarningKind::NeverAccepts;
        match findings
            .faults
            .iter()
            .min_by_key(|(_, kind)| is_meant(*kind))
        {
            Some((place, kind)) => {
                let message = format!(
                    "{}; a run that comes here ends as {kind}: {}",
                    never.meaning(),
                    kind.meaning()
                );
                self.keep(Warning::new(never, *place, message));
            }
            None => self.add(never, Place::START),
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
