//! Which terms a path has compared with each other, and what follows by transitivity.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::{
        effort::ENTRY,
        values::{Knowledge, Origin, TermId, Terms},
    },
};

#[derive(Default)]
pub(super) struct Order {
    /// For each term, those that are at least as great, and whether they are greater.
    above: BTreeMap<TermId, Vec<(TermId, bool)>>,
    /// The lower id first.
    unequal: BTreeSet<(TermId, TermId)>,
}

impl Order {
    /// `is_exact` says of int arithmetic that it does not wrap.
    pub(super) fn of(
        terms: &Terms,
        knowledge: &Knowledge,
        is_exact: impl Fn(TermId) -> bool,
    ) -> Self {
        use Opcode as O;
        let mut order = Self::default();
        terms.effort.spend(knowledge.entries());
        for (id, shape) in knowledge.iter() {
            let Origin::Result(opcode, [x, y, _], _) = terms.get(id).origin else {
                continue;
            };
            let is_positive = |id: TermId| -> bool { knowledge.shape(terms, id).number.low > 0 };
            match (opcode, shape.truth) {
                (O::Add | O::Add64, _) if opcode == O::Add64 || is_exact(id) => {
                    for (part, other) in [(x, y), (y, x)] {
                        if is_positive(other) {
                            order.add(terms, part, id, true);
                        }
                    }
                }
                (O::Gt | O::Gt64, Some(true)) => order.add(terms, y, x, true),
                (O::Gt | O::Gt64, Some(false)) => order.add(terms, x, y, false),
                (O::Eq, Some(true)) => {
                    order.add(terms, x, y, false);
                    order.add(terms, y, x, false);
                }
                (O::Eq, Some(false)) | (O::Sub | O::Sub64 | O::BitXor, Some(true)) => {
                    order.add_unequal(terms, x, y);
                }
                (O::BitAnd, Some(false)) => {
                    for (bit, set) in [(x, y), (y, x)] {
                        let is_bit = matches!(
                            terms.get(bit).origin,
                            Origin::Result(O::Pow, [base, ..], _) if is_positive(base) && is_exact(bit)
                        );
                        if is_bit {
                            order.add_absent(terms, knowledge, bit, set);
                        }
                    }
                }
                _ => {}
            }
        }
        for lower in order.above.keys().copied().collect::<Vec<TermId>>() {
            for (upper, is_greater) in order.all_above(terms, lower) {
                if is_greater {
                    order.add_unequal(terms, lower, upper);
                }
            }
        }
        order
    }

    /// A comparison with a constant is left out, as the other operand's range says as much.
    fn add(&mut self, terms: &Terms, lower: TermId, upper: TermId, is_greater: bool) {
        let [lower, upper] = [lower, upper].map(|id| unwidened(terms, id));
        if !terms.is_constant(lower) && !terms.is_constant(upper) {
            self.above
                .entry(lower)
                .or_default()
                .push((upper, is_greater));
        }
    }

    /// If two results of one instruction differ, and all operands but one are the same, then that
    /// one differs too. So keys differ if their hashes do, or their first bytes.
    fn add_unequal(&mut self, terms: &Terms, mut x: TermId, mut y: TermId) {
        while !terms.effort.is_spent() && self.unequal.insert((x.min(y), x.max(y))) {
            terms.effort.spend(ENTRY);
            match terms.sole_difference(x, y) {
                Some(operands) => (x, y) = operands,
                None => break,
            }
        }
    }

    /// `bit` is not 0 and has no bit in common with `set`, so it is none of the set's members.
    fn add_absent(&mut self, terms: &Terms, knowledge: &Knowledge, bit: TermId, set: TermId) {
        let are_disjoint = |x: TermId, y: TermId| -> bool {
            [[x, y, TermId::NIL], [y, x, TermId::NIL]]
                .into_iter()
                .filter_map(|operands| terms.find(Origin::Result(Opcode::BitAnd, operands, 0)))
                .any(|common| knowledge.shape(terms, common).truth == Some(false))
        };
        let mut pending = vec![set];
        while let Some(id) = pending.pop().filter(|_| !terms.effort.is_spent()) {
            terms.effort.spend(1);
            match terms.get(id).origin {
                Origin::Result(Opcode::BitOr, [x, y, _], _) => pending.extend([x, y]),
                Origin::Result(Opcode::Add | Opcode::BitXor, [x, y, _], _)
                    if are_disjoint(x, y) =>
                {
                    pending.extend([x, y]);
                }
                _ => self.add_unequal(terms, bit, id),
            }
        }
    }

    /// Each term that is at least `lower`, and whether it is greater.
    fn all_above(&self, terms: &Terms, lower: TermId) -> BTreeSet<(TermId, bool)> {
        let mut found = BTreeSet::new();
        let mut pending = vec![(lower, false)];
        while let Some((id, is_greater)) = pending.pop().filter(|_| !terms.effort.is_spent()) {
            for (upper, step_is_greater) in self.above.get(&id).into_iter().flatten() {
                terms.effort.spend(1);
                let next = (*upper, is_greater || *step_is_greater);
                if found.insert(next) {
                    pending.push(next);
                }
            }
        }
        found
    }

    /// The terms that are at least `lower`, with itself.
    pub(super) fn at_least(&self, terms: &Terms, lower: TermId) -> Vec<TermId> {
        let above = self.all_above(terms, lower).into_iter();
        above.map(|(upper, _)| upper).chain([lower]).collect()
    }

    pub(super) fn are_unequal(&self, x: TermId, y: TermId) -> bool {
        self.unequal.contains(&(x.min(y), x.max(y)))
    }
}

/// An int and the same number as a long have one place in the order.
fn unwidened(terms: &Terms, id: TermId) -> TermId {
    match terms.get(id).origin {
        Origin::Result(Opcode::Widen, [int, ..], _) => int,
        _ => id,
    }
}
