//! What a path has shown of its values, by not failing and by the branches that it took.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    id::TermId,
    shape::{Shape, Span},
    terms::{Operands, Origin, Terms},
};
use crate::{consensus::opcode::Opcode, tooling::analysis::effort::ENTRY};

/// How many terms a search for where a value came from looks at.
const MAX_ANCESTORS: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct Knowledge {
    shapes: BTreeMap<TermId, Shape>,
    /// Values from the witness that an equality, a proof or a signature has tied down.
    vouched: BTreeSet<TermId>,
    /// Values that have proved equal to one made from `tx_hash`.
    tied_to_tx_hash: BTreeSet<TermId>,
}

impl Knowledge {
    pub(crate) fn entries(&self) -> usize {
        self.shapes.len() + self.vouched.len() + self.tied_to_tx_hash.len()
    }

    pub(crate) fn shape(&self, terms: &Terms, id: TermId) -> Shape {
        self.shapes.get(&id).copied().unwrap_or(terms.get(id).shape)
    }

    /// The constant that `id` is known to be, or else `id`.
    pub(crate) fn resolve(&self, terms: &Terms, id: TermId) -> TermId {
        self.shape(terms, id).exact.unwrap_or(id)
    }

    /// Takes it that `id` has `shape`, with all that follows for its operands. `None` if no run
    /// can be so, and then this knowledge is of no further use.
    pub(crate) fn assume(&mut self, terms: &mut Terms, id: TermId, shape: Shape) -> Option<()> {
        let mut pending = vec![(id, shape)];
        // To stop early is to know less, which is safe.
        while let Some((id, shape)) = pending.pop().filter(|_| !terms.effort.is_spent()) {
            let before = self.shape(terms, id);
            let mut after = before.meet(shape)?;
            if after == before {
                continue;
            }
            if let (None, Some(value)) = (after.exact, after.sole_value()) {
                let constant = terms.constant(value);
                after = after.meet(terms.get(constant).shape)?;
            }
            terms.effort.spend(ENTRY);
            self.shapes.insert(id, after);
            match terms.get(id).origin {
                Origin::Result(opcode, operands, index) => {
                    pending.extend(self.consequences(terms, opcode, operands, index, after)?);
                }
                Origin::StackSize(surplus) => {
                    let count = after.number.minus(Span::only(surplus));
                    pending.push((TermId::WITNESS_COUNT, Shape::INT.within(count)));
                }
                _ => {}
            }
        }
        Some(())
    }

    /// What the shape of a `result` says of its operands.
    fn consequences(
        &mut self,
        terms: &Terms,
        opcode: Opcode,
        [x, y, z]: Operands,
        index: u8,
        result: Shape,
    ) -> Option<Vec<(TermId, Shape)>> {
        use Opcode as O;
        let (of_x, of_y) = (self.shape(terms, x), self.shape(terms, y));
        let sized = |length: Span| -> Shape { result.kind().of_length(length) };
        Some(match (opcode, result.truth) {
            (O::Not, Some(truth)) => vec![(x, Shape::with_truth(!truth))],
            (O::And | O::Or, Some(truth)) => {
                let binds_both = truth == (opcode == O::And);
                [(x, of_y), (y, of_x)]
                    .into_iter()
                    .filter(|(_, other)| binds_both || other.truth == Some(!truth))
                    .map(|(id, _)| (id, Shape::with_truth(truth)))
                    .collect()
            }
            (O::Xor, Some(truth)) => [(x, of_y), (y, of_x)]
                .into_iter()
                .filter_map(|(id, other)| Some((id, Shape::with_truth(truth ^ other.truth?))))
                .collect(),
            (O::Eq, Some(true)) => {
                self.tie(terms, x, y);
                self.tie(terms, y, x);
                vec![(x, of_y), (y, of_x)]
            }
            (O::Eq, Some(false)) if of_x.exact.is_some() && of_x.exact == of_y.exact => {
                return None;
            }
            (O::Eq, Some(false)) => vec![(x, unlike(of_x, of_y)), (y, unlike(of_y, of_x))],
            (O::Gt | O::Gt64, Some(truth)) => ordered((x, of_x), (y, of_y), truth),
            (O::Lt | O::Lt64, Some(truth)) => ordered((y, of_y), (x, of_x), truth),
            (O::IsList, Some(truth)) => vec![(x, if truth { Shape::LIST } else { Shape::BINARY })],
            (O::VerifyMerkle, Some(true)) => {
                if self.is_trusted(terms, x) {
                    self.vouch(terms, z);
                }
                Vec::new()
            }
            (O::Length, _) => vec![(x, Shape::ANY.of_length(result.number))],
            (O::Hash, _) => {
                let preimage = result.exact.and_then(|digest| terms.preimage(digest));
                preimage
                    .map(|preimage| (x, terms.get(preimage).shape))
                    .into_iter()
                    .collect()
            }
            (O::Car, _) if index == 1 => vec![(x, sized(result.length.plus(Span::only(1))))],
            (O::Split, _) if index == 0 => vec![(x, sized(result.length.plus(of_y.number)))],
            (O::Split, _) => vec![(x, result.kind())],
            (O::Append, _) => {
                vec![
                    (x, sized(result.length.minus(of_y.length))),
                    (y, sized(result.length.minus(of_x.length))),
                ]
            }
            _ => Vec::new(),
        })
    }

    fn tie(&mut self, terms: &Terms, id: TermId, equal: TermId) {
        if self.is_trusted(terms, equal) {
            self.vouch(terms, id);
        }
        if terms.get(equal).from_tx_hash {
            self.tied_to_tx_hash.insert(id);
        }
    }

    /// Notes that the spender cannot choose `id`, nor what was hashed or joined to make it.
    pub(crate) fn vouch(&mut self, terms: &Terms, id: TermId) {
        use Opcode as O;
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let term = terms.get(id);
            if term.from_witness && self.vouched.insert(id) {
                terms.effort.spend(ENTRY);
                if let Origin::Result(
                    O::Hash | O::Pub2Addr | O::Append | O::Cons | O::Reverse,
                    operands,
                    _,
                ) = term.origin
                {
                    pending.extend(operands);
                }
            }
        }
    }

    /// Whether each piece of the witness that went into `id` has been tied down.
    pub(crate) fn is_trusted(&self, terms: &Terms, id: TermId) -> bool {
        let is_free = |id: TermId| -> bool {
            terms.get(id).from_witness
                && !self.vouched.contains(&id)
                && self.shape(terms, id).exact.is_none()
        };
        !has_ancestor(terms, id, is_free, |id| {
            matches!(terms.get(id).origin, Origin::Input(_))
        })
    }

    pub(crate) fn covers_tx_hash(&self, terms: &Terms, id: TermId) -> bool {
        terms.get(id).from_tx_hash
            || has_ancestor(
                terms,
                id,
                |id| id != TermId::NIL,
                |id| self.tied_to_tx_hash.contains(&id),
            )
    }

    /// Keeps what `other` knows too.
    pub(crate) fn join(&mut self, other: &Self) {
        self.shapes.retain(|id, ours| {
            other
                .shapes
                .get(id)
                .map(|theirs| *ours = ours.join(*theirs))
                .is_some()
        });
        self.vouched.retain(|id| other.vouched.contains(id));
        self.tied_to_tx_hash
            .retain(|id| other.tied_to_tx_hash.contains(id));
    }
}

/// Searches `id` and what it was made from, through the terms that are `open`.
fn has_ancestor(
    terms: &Terms,
    id: TermId,
    open: impl Fn(TermId) -> bool,
    wanted: impl Fn(TermId) -> bool,
) -> bool {
    let mut pending = vec![id];
    for _ in 0..MAX_ANCESTORS {
        let Some(id) = pending.pop() else { break };
        terms.effort.spend(1);
        if open(id) {
            if wanted(id) {
                return true;
            }
            pending.extend(terms.get(id).operands());
        }
    }
    false
}

/// What is left of `shape` once it differs from `other`.
fn unlike(shape: Shape, other: Shape) -> Shape {
    match other.number.point() {
        Some(number) if shape.is_number() && shape.byte_length() == other.byte_length() => {
            shape.within(shape.number.without(number))
        }
        _ if other.length.high == 0 && shape.kind() == other.kind() && other.exact.is_some() => {
            shape.of_length(shape.length.without(0))
        }
        _ => Shape::ANY,
    }
}

/// What follows from whether `x > y` holds.
fn ordered(x: (TermId, Shape), y: (TermId, Shape), holds: bool) -> Vec<(TermId, Shape)> {
    let ((upper, of_upper), (lower, of_lower)) = if holds { (x, y) } else { (y, x) };
    let gap = i64::from(holds);
    vec![
        (
            upper,
            of_upper.within(Span::at_least(of_lower.number.low.saturating_add(gap))),
        ),
        (
            lower,
            of_lower.within(Span::at_most(of_upper.number.high.saturating_sub(gap))),
        ),
    ]
}
