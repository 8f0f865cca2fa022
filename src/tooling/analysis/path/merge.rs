//! Which paths are alike enough to be merged, and the path that stands for two.

use super::{
    functions::Functions,
    memory::{Held, Layout},
    state::Path,
};
use crate::consensus::opcode::Opcode;
use crate::tooling::analysis::{
    effort::ENTRY,
    findings::{Findings, Mark},
    reasoning::Known,
    values::{Origin, Shape, TermId, Terms},
};

/// What paths must have in common, beyond where their values stand and whether they are signed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// Their values, and what they know of those and of the chain's facts. They differ only in
    /// values of the witness that they are done with.
    Knowledge,
    Values,
    /// The results of their tests, and the sizes and truth of their other values. So a way that
    /// holds a false verdict is not hidden by one that holds a true one.
    Verdicts,
    /// The types and lengths of their values.
    Sizes,
    Layout,
}

impl Likeness {
    /// From that which forgets the least.
    pub(crate) const ALL: [Self; 5] = [
        Self::Knowledge,
        Self::Values,
        Self::Verdicts,
        Self::Sizes,
        Self::Layout,
    ];
}

/// Paths at one place can be merged if they agree on this.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Outline {
    layout: Layout,
    functions: Functions,
    is_signed: bool,
    is_bound: bool,
    pins: usize,
    values: Vec<(TermId, Shape)>,
}

impl Path {
    /// Its pins are settled.
    pub(crate) fn outline(&self, terms: &Terms, likeness: Likeness) -> Outline {
        let describe = |held: &Held| -> Option<(TermId, Shape)> {
            let id = self.knowledge.resolve(terms, held.id);
            match likeness {
                Likeness::Knowledge => Some((id, self.shape(terms, id))),
                Likeness::Values => Some((id, Shape::ANY)),
                Likeness::Verdicts if held.mark != Mark::NONE => Some((id, Shape::ANY)),
                Likeness::Verdicts => {
                    let shape = terms.get(held.id).shape;
                    let mut class = size_class(shape);
                    class.truth = shape.truth;
                    Some((TermId::NIL, class))
                }
                Likeness::Sizes => Some((TermId::NIL, size_class(terms.get(held.id).shape))),
                Likeness::Layout => None,
            }
        };
        let mut values: Vec<_> = self.memory.values().filter_map(describe).collect();
        if likeness == Likeness::Knowledge {
            terms.effort.spend(self.knowledge.entries() / 2);
            values.extend(self.knowledge.iter().filter(|(id, _)| is_fact(terms, *id)));
        }
        terms.effort.spend(
            ENTRY + self.memory.copying_effort() / 2 + self.functions.entries() + values.len(),
        );
        Outline {
            layout: self.memory.layout(),
            functions: self.functions.clone(),
            is_signed: !self.signatures.is_empty(),
            is_bound: self.pins.is_bound(),
            pins: if likeness == Likeness::Layout {
                0
            } else {
                self.pins.count()
            },
            values,
        }
    }

    /// Stands for the runs of `other` too, which has the same [`Outline`].
    pub(crate) fn merge(
        &mut self,
        other: &Self,
        terms: &mut Terms,
        findings: &mut Findings,
        max_ram: u64,
    ) {
        let mut inherited = Vec::new();
        self.memory.merge(&other.memory, |ours, theirs| {
            let mark = findings.marks.union(ours.mark, theirs.mark);
            if ours.id == theirs.id {
                return Held { mark, ..ours };
            }
            let here = Known::new(terms, &self.knowledge, max_ram);
            let there = Known::new(terms, &other.knowledge, max_ram);
            let is_pinned =
                self.pins.is_pinned(&here, ours.id) && other.pins.is_pinned(&there, theirs.id);
            let covers = self.pins.covers(&here, ours.id) && other.pins.covers(&there, theirs.id);
            let shape = here.shape(ours.id).join(there.shape(theirs.id));

            let id = terms.either(ours.id, theirs.id, shape);
            let either = terms.get(id);
            inherited.push((
                id,
                is_pinned && either.is_chosen,
                covers && !either.holds_tx_hash,
            ));
            self.ledger.hold(terms, ours.id, -1);
            self.ledger.hold(terms, id, 1);
            Held::marked(id, mark)
        });
        let least_gas = [self.ledger.least_gas(), other.ledger.least_gas()];
        self.trail.merge(&other.trail, least_gas, findings);
        self.calls.merge(&other.calls);
        self.knowledge.join(&other.knowledge);
        self.ledger.join(&other.ledger, terms);
        self.signatures.merge(&other.signatures);
        self.doubts.merge(&other.doubts);
        self.pins.merge(&other.pins);
        for (either, is_pinned, covers) in inherited {
            self.pins.inherit(either, is_pinned, covers);
        }
    }
}

fn size_class(shape: Shape) -> Shape {
    shape.byte_length().map_or(shape.kind(), Shape::bytes)
}

/// Whether the script can come by the term again, without having kept it.
fn is_fact(terms: &Terms, id: TermId) -> bool {
    let term = terms.get(id);
    !term.is_chosen || matches!(term.origin, Origin::Result(Opcode::TxField, ..))
}
