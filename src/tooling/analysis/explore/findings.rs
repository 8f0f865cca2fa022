//! What the paths have shown, and what is made of one that accepts.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Explorer, Step,
    path::{Marks, Path},
};
use crate::{
    consensus::error::{ErrorKind, Part},
    tooling::analysis::{
        code::{Place, Subject},
        cost::{Cost, Needs},
        reach::FactsRead,
        report::{GapKind, Role, Roles},
        shape::{Shape, Span},
        terms::TermId,
    },
};

/// Something amiss that one path shows. Of two that exclude each other, the graver comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Suspicion {
    Unsigned,
    UnsignedIfPossible,
    Replayable,
    /// Not over `tx_hash`, but beside a signature that is.
    Attestation,
    ChosenKey,
    ChosenCall,
    UndefinedCall,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// By offset in the script.
    pub(crate) reached: Vec<bool>,
    passed: BTreeSet<Place>,
    pub(crate) faults: BTreeSet<(Place, ErrorKind)>,
    /// Where each kind first stopped a path.
    pub(crate) gaps: BTreeMap<GapKind, Place>,
    pub(crate) suspicions: BTreeSet<(Place, Suspicion)>,
    pub(crate) facts: FactsRead,
    /// The least bytes for each list of values and number of functions that some path accepts.
    pub(crate) witnesses: BTreeMap<(Vec<Roles>, usize), u64>,
    /// Where the accepting path that needs the fewest values first needs each.
    pub(crate) fewest_inputs: Option<Vec<Place>>,
    pub(crate) cost: Option<Cost>,
    marks: BTreeMap<Place, Marks>,
    /// The marks that have reached a branch or the verdict.
    pub(super) decisive: Marks,
    made_on_accepting_paths: Marks,
}

impl Findings {
    pub(super) fn new(subject: &Subject<'_>) -> Self {
        Self {
            reached: vec![false; subject.script.bytes.len()],
            ..Self::default()
        }
    }

    pub(super) fn note_reached(&mut self, place: Place) {
        if place.part == Part::Script {
            self.reached[place.offset] = true;
        }
    }

    pub(super) fn note_passed(&mut self, place: Place) {
        self.passed.insert(place);
    }

    pub(super) fn suspect(&mut self, place: Place, suspicion: Suspicion) {
        self.suspicions.insert((place, suspicion));
    }

    pub(crate) fn was_passed(&self, place: Place) -> bool {
        self.passed.contains(&place)
    }

    /// Each marked instruction on an accepting path, and whether its result decides anything.
    pub(crate) fn marked(&self) -> impl Iterator<Item = (Place, bool)> {
        let marks = self
            .marks
            .iter()
            .filter(|(_, mark)| *mark & self.made_on_accepting_paths != 0);
        marks.map(|(place, mark)| (*place, mark & self.decisive != 0))
    }
}

impl Explorer<'_> {
    /// The mark of the current instruction. Once they run out, the last is shared.
    pub(super) fn mark(&mut self, path: &mut Path) -> Marks {
        let next = 1 << self.findings.marks.len().min(Marks::BITS as usize - 1);
        let mark = *self.findings.marks.entry(self.here).or_insert(next);
        path.marks_made |= mark;
        mark
    }

    /// Judges the final stack, as `verify` does.
    pub(super) fn judge(&mut self, mut path: Path) -> Step {
        let counted = path.shape(&self.terms, TermId::WITNESS_COUNT).number.low as usize;
        let height = path.stack.len() + counted.saturating_sub(path.inputs.len());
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
            if !path.stack.is_empty() {
                return Err(ErrorKind::UncleanStack.into());
            }
            let no_more = Shape::INT.within(Span::only(path.inputs.len() as i64));
            path.require(
                &mut self.terms,
                TermId::WITNESS_COUNT,
                no_more,
                ErrorKind::UncleanStack,
            )?;
        }
        self.spend(path.bulk())?;
        self.findings.made_on_accepting_paths |= path.marks_made;
        self.review_signatures(&path);
        self.note_witness(&path);
        Ok(())
    }

    fn review_signatures(&mut self, path: &Path) {
        if path.signatures.is_empty() {
            let suspicion = if path.is_merged {
                Suspicion::UnsignedIfPossible
            } else {
                Suspicion::Unsigned
            };
            self.findings
                .suspect(path.last_choice.unwrap_or(self.here), suspicion);
        }
        let covers_tx_hash =
            |data: TermId| -> bool { path.knowledge.covers_tx_hash(&self.terms, data) };
        let is_bound = path
            .signatures
            .iter()
            .any(|signature| covers_tx_hash(signature.data));
        for signature in &path.signatures {
            if !covers_tx_hash(signature.data) {
                let suspicion = if is_bound {
                    Suspicion::Attestation
                } else {
                    Suspicion::Replayable
                };
                self.findings.suspect(signature.place, suspicion);
            }
            if !path.is_merged && !path.knowledge.is_trusted(&self.terms, signature.key) {
                self.findings.suspect(signature.place, Suspicion::ChosenKey);
            }
        }
    }

    fn note_witness(&mut self, path: &Path) {
        let bodies: Vec<u64> = path
            .supplied
            .iter()
            .map(|id| self.functions[id].length)
            .collect();
        let inputs = path.inputs.iter().map(|input| input.id).collect();
        let needs = Needs::new(
            self.subject.policy,
            &self.terms,
            &path.knowledge,
            inputs,
            &bodies,
        );
        let findings = &mut self.findings;
        if path.signature_bytes <= self.subject.witness_bytes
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
        let roles = path.inputs.iter().rev().map(|input| input.roles).collect();
        let least = findings
            .witnesses
            .entry((roles, bodies.len()))
            .or_insert(u64::MAX);
        *least = needs.least_bytes().max(path.signature_bytes).min(*least);
        if findings
            .fewest_inputs
            .as_ref()
            .is_none_or(|fewest| path.inputs.len() < fewest.len())
        {
            findings.fewest_inputs =
                Some(path.inputs.iter().map(|input| input.first_needed).collect());
        }
    }
}
