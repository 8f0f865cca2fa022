//! What is made of a path that comes to the script's end.

use super::explorer::Explorer;
use crate::{
    consensus::error::ErrorKind,
    tooling::analysis::{
        cost::{Cost, Needs},
        findings::{Marks, Suspicion},
        path::{Path, Step},
        report::Role,
        values::{Shape, Span, TermId},
    },
};

impl Explorer<'_> {
    /// The mark of the current instruction. Once they run out, the last is shared.
    pub(super) fn mark(&mut self, path: &mut Path) -> Marks {
        let next = 1 << self.findings.marks.len().min(Marks::BITS as usize - 1);
        let mark = *self.findings.marks.entry(self.here).or_insert(next);
        path.trail.note_mark(mark);
        mark
    }

    /// Judges the final stack, as `verify` does.
    pub(super) fn judge(&mut self, mut path: Path) -> Step {
        let counted = path.shape(&self.terms, TermId::WITNESS_COUNT).number.low as usize;
        let height = path.memory.height() + counted.saturating_sub(path.memory.inputs().len());
        path.reach(&mut self.terms, height.max(1), self.here)?;
        let top = path.pop_as(&mut self.terms, Shape::ANY, Some(Role::Result))?;
        self.findings.decisive |= top.marks;
        path.require(
            &mut self.terms,
            top.id,
            Shape::with_truth(true),
            ErrorKind::FalseResult,
        )?;
        if self.subject.policy.clean_stack {
            if path.memory.height() > 0 {
                return Err(ErrorKind::UncleanStack.into());
            }
            let no_more = Shape::INT.within(Span::only(path.memory.inputs().len() as i64));
            path.require(
                &mut self.terms,
                TermId::WITNESS_COUNT,
                no_more,
                ErrorKind::UncleanStack,
            )?;
        }
        self.spend(path.copying_effort())?;
        self.findings.made_on_accepting_paths |= path.trail.marks();
        self.review_signatures(&path);
        self.note_witness(&path);
        Ok(())
    }

    fn review_signatures(&mut self, path: &Path) {
        if path.signatures.is_empty() {
            let suspicion = if path.trail.is_merged() {
                Suspicion::UnsignedIfPossible
            } else {
                Suspicion::Unsigned
            };
            self.findings
                .suspect(path.trail.last_choice().unwrap_or(self.here), suspicion);
        }
        let covers_tx_hash =
            |data: TermId| -> bool { path.knowledge.covers_tx_hash(&self.terms, data) };
        let is_bound = path
            .signatures
            .iter()
            .any(|signature| covers_tx_hash(signature.data));
        for signature in path.signatures.iter() {
            if !covers_tx_hash(signature.data) {
                let suspicion = if is_bound {
                    Suspicion::Attestation
                } else {
                    Suspicion::Replayable
                };
                self.findings.suspect(signature.place, suspicion);
            }
            if !path.trail.is_merged() && !path.knowledge.is_trusted(&self.terms, signature.key) {
                self.findings.suspect(signature.place, Suspicion::ChosenKey);
            }
        }
    }

    fn note_witness(&mut self, path: &Path) {
        let bodies: Vec<u64> = path
            .functions
            .supplied()
            .map(|id| self.functions[id].length)
            .collect();
        let inputs = path.memory.inputs().iter().map(|input| input.id).collect();
        let needs = Needs::new(
            self.subject.policy,
            &self.terms,
            &path.knowledge,
            inputs,
            &bodies,
        );
        let findings = &mut self.findings;
        if path.signatures.least_bytes() <= self.subject.witness_bytes
            && let Some(cost) = Cost::of_path(
                self.subject,
                &self.terms,
                &path.knowledge,
                &path.ledger,
                &needs,
            )
        {
            findings.cost = Some(findings.cost.map_or(cost, |most| most.max(cost)));
        }
        let roles = path
            .memory
            .inputs()
            .iter()
            .rev()
            .map(|input| input.roles)
            .collect();
        let least = findings
            .witnesses
            .entry((roles, bodies.len()))
            .or_insert(u64::MAX);
        *least = needs
            .least_bytes()
            .max(path.signatures.least_bytes())
            .min(*least);
        if findings
            .fewest_inputs
            .as_ref()
            .is_none_or(|fewest| path.memory.inputs().len() < fewest.len())
        {
            findings.fewest_inputs = Some(
                path.memory
                    .inputs()
                    .iter()
                    .map(|input| input.first_needed)
                    .collect(),
            );
        }
    }
}
