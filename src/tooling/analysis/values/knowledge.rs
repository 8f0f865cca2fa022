//! What a path has shown of its values, by not failing and by the branches that it took.

use std::collections::{BTreeMap, VecDeque};

use super::{
    id::TermId,
    rules::{operand_shapes, result_shape},
    shape::{Shape, Span},
    terms::{Origin, Terms},
};
use crate::{consensus::opcode::Opcode, tooling::analysis::effort::ENTRY};

/// How often one assumption may narrow one term. With `x < y` and `y < z` and `z < x`, each round
/// would take a little off the three ranges, for a billion rounds.
const MAX_NARROWINGS: u8 = 4;

/// How many tests, and `or`s between them, are read as "one of these constants".
const MAX_ALTERNATIVES: usize = 64;

type Pending = VecDeque<(TermId, Shape)>;

#[derive(Clone, Default)]
pub(crate) struct Knowledge {
    /// Of the terms of which more is known than holds on every path.
    shapes: BTreeMap<TermId, Shape>,
}

impl Knowledge {
    pub(crate) fn entries(&self) -> usize {
        self.shapes.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (TermId, Shape)> {
        self.shapes.iter().map(|(id, shape)| (*id, *shape))
    }

    pub(crate) fn shape(&self, terms: &Terms, id: TermId) -> Shape {
        self.shapes.get(&id).copied().unwrap_or(terms.get(id).shape)
    }

    /// The constant that `id` is known to be, or else `id`.
    pub(crate) fn resolve(&self, terms: &Terms, id: TermId) -> TermId {
        self.shape(terms, id).exact.unwrap_or(id)
    }

    /// Takes it that `id` has `shape`, with all that follows for its operands and for what was made
    /// from it. `None` if no run can be so, and then this knowledge is of no further use.
    pub(crate) fn assume(&mut self, terms: &mut Terms, id: TermId, shape: Shape) -> Option<()> {
        let mut pending = Pending::new();
        let mut narrowings: BTreeMap<TermId, u8> = BTreeMap::new();
        let mut next = Some((id, shape));
        // To stop early is to know less, which is safe.
        while let Some((id, shape)) = next.filter(|_| !terms.effort.is_spent()) {
            if self.narrow(terms, id, shape)? {
                let count = narrowings.entry(id).or_default();
                if *count < MAX_NARROWINGS {
                    *count += 1;
                    self.infer(terms, id, &mut pending)?;
                    self.revisit_users(terms, id, &mut pending)?;
                }
            }
            next = pending.pop_front();
        }
        Some(())
    }

    /// Gives whether `shape` is news.
    fn narrow(&mut self, terms: &mut Terms, id: TermId, shape: Shape) -> Option<bool> {
        let before = self.shape(terms, id);
        let mut after = before.meet(shape)?;
        if after == before {
            return Some(false);
        }
        if let (None, Some(value)) = (after.exact, after.sole_value()) {
            let constant = terms.constant(value);
            after = after.meet(terms.get(constant).shape)?;
        }
        terms.effort.spend(ENTRY);
        self.shapes.insert(id, after);
        Some(true)
    }

    /// Adds what the shape of `id` says of its operands.
    fn infer(&self, terms: &Terms, id: TermId, pending: &mut Pending) -> Option<()> {
        let result = self.shape(terms, id);
        if result.truth == Some(true)
            && matches!(terms.get(id).origin, Origin::Result(Opcode::Or, ..))
        {
            pending.extend(one_of_constants(terms, id));
        }
        match terms.get(id).origin {
            Origin::Result(Opcode::Hash, [hashed, ..], _) => {
                let preimage = result.exact.and_then(|digest| terms.preimage(digest));
                pending.extend(preimage.map(|preimage| (hashed, terms.get(preimage).shape)));
            }
            Origin::Result(opcode, [x, y, _], index) => {
                let (of_x, of_y) = (self.shape(terms, x), self.shape(terms, y));
                let [for_x, for_y] = operand_shapes(opcode, index, result, of_x, of_y)?;
                let news = [(x, for_x), (y, for_y)].into_iter();
                pending.extend(news.filter(|(_, shape)| *shape != Shape::ANY));
            }
            Origin::StackSize(surplus) => {
                let count = result.number.minus(Span::only(surplus));
                pending.push_back((TermId::WITNESS_COUNT, Shape::INT.within(count)));
            }
            _ => {}
        }
        Some(())
    }

    /// What is known of a sum or a comparison says more once an operand is better known. A term
    /// with no entry may be another path's, and then says nothing here.
    fn revisit_users(&self, terms: &Terms, id: TermId, pending: &mut Pending) -> Option<()> {
        let users = terms.users(id);
        terms.effort.spend(users.len() / 4);
        for user in users.iter().filter(|user| self.shapes.contains_key(user)) {
            if let Origin::Result(opcode, [x, y, _], index) = terms.get(*user).origin {
                terms.effort.spend(2);
                let (of_x, of_y) = (self.shape(terms, x), self.shape(terms, y));
                pending.push_back((*user, result_shape(opcode, index, of_x, of_y)));
                self.infer(terms, *user, pending)?;
            }
        }
        Some(())
    }

    /// Keeps what `other` knows too.
    pub(crate) fn join(&mut self, other: &Self) {
        self.shapes.retain(|id, ours| {
            let Some(theirs) = other.shapes.get(id) else {
                return false;
            };
            *ours = ours.join(*theirs);
            true
        });
    }
}

/// If `flag` is true when one value equals any of several constants, that value and their shape.
fn one_of_constants(terms: &Terms, flag: TermId) -> Option<(TermId, Shape)> {
    let mut found: Option<(TermId, Shape)> = None;
    let mut flags = vec![flag];
    for _ in 0..MAX_ALTERNATIVES {
        let Some(flag) = flags.pop() else {
            return found;
        };
        terms.effort.spend(1);
        match terms.get(flag).origin {
            Origin::Result(Opcode::Or, [x, y, _], _) => flags.extend([x, y]),
            Origin::Result(Opcode::Eq, [x, y, _], _) => {
                let (value, constant) = if terms.is_constant(x) { (y, x) } else { (x, y) };
                let shape = terms.get(constant).shape;
                let (first, so_far) = found.unwrap_or((value, shape));
                if first != value || !terms.is_constant(constant) {
                    return None;
                }
                found = Some((value, so_far.join(shape)));
            }
            // A chain of `or`s may start with 0.
            Origin::Constant if terms.get(flag).shape.truth == Some(false) => {}
            _ => return None,
        }
    }
    None
}
