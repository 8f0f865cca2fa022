//! The machine's state along one path, with terms in place of values.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::{Step, Stop};
use crate::{
    consensus::{error::ErrorKind, value::CELL_RAM},
    tooling::analysis::{
        code::Place,
        cost::Ledger,
        effort::ENTRY,
        knowledge::Knowledge,
        report::{Role, Roles},
        shape::{Shape, Span},
        terms::{Origin, TermId, Terms},
    },
};

/// One bit for each `verify_sig` or `many_funs` whose result has gone into a value.
pub(super) type Marks = u128;

#[derive(Clone, Copy)]
pub(super) struct Held {
    pub(super) id: TermId,
    pub(super) marks: Marks,
}

impl From<TermId> for Held {
    fn from(id: TermId) -> Self {
        Self { id, marks: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) call: Place,
    pub(super) function: TermId,
    /// The VM keeps no frame for a tail call. Here one stays, so that recursion shows.
    pub(super) is_tail: bool,
}

/// A value of the witness that the path has reached down to.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub(super) id: TermId,
    pub(super) roles: Roles,
    pub(super) first_needed: Place,
}

/// A signature that the path takes to be valid.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    pub(super) place: Place,
    pub(super) signature: TermId,
    pub(super) data: TermId,
    pub(super) key: TermId,
}

#[derive(Clone)]
pub(super) struct Path {
    pub(super) place: Place,
    pub(super) frames: Vec<Frame>,
    /// Under it lie the witness's values that are not yet `inputs`.
    pub(super) stack: VecDeque<Held>,
    pub(super) returns: Vec<Held>,
    pub(super) variables: BTreeMap<u32, Held>,
    /// Top first.
    pub(super) inputs: Vec<Input>,
    pub(super) defined: BTreeSet<TermId>,
    /// The functions that were called before the script defined them.
    pub(super) supplied: BTreeSet<TermId>,
    pub(super) knowledge: Knowledge,
    pub(super) ledger: Ledger,
    pub(super) signatures: BTreeSet<Signature>,
    /// The least that they take in the witness. Merging forgets which are there, but not this.
    pub(super) signature_bytes: u64,
    pub(super) marks_made: Marks,
    pub(super) last_choice: Option<Place>,
    pub(super) turns: Turns,
    /// A merged path may stand for runs that cannot happen.
    pub(super) is_merged: bool,
}

/// Backward jumps and recursive calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Turns {
    pub(super) all: u32,
    /// Those that came after a choice between paths.
    pub(super) chosen: u32,
    pub(super) has_chosen_since: bool,
}

/// Paths at one place can be merged if they agree on this.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outline {
    heights: [usize; 3],
    slots: Vec<u32>,
    functions: [BTreeSet<TermId>; 2],
    is_signed: bool,
    values: Vec<TermId>,
}

impl Path {
    pub(super) fn new() -> Self {
        Self {
            place: Place::START,
            frames: Vec::new(),
            stack: VecDeque::new(),
            returns: Vec::new(),
            variables: BTreeMap::new(),
            inputs: Vec::new(),
            defined: BTreeSet::new(),
            supplied: BTreeSet::new(),
            knowledge: Knowledge::default(),
            ledger: Ledger::new(),
            signatures: BTreeSet::new(),
            signature_bytes: 0,
            marks_made: 0,
            last_choice: None,
            turns: Turns::default(),
            is_merged: false,
        }
    }

    /// The effort of copying it.
    pub(super) fn bulk(&self) -> usize {
        let listed = self.frames.len() + self.stack.len() + self.returns.len() + self.inputs.len();
        let functions = self.defined.len() + self.supplied.len();
        let mapped = self.variables.len() + self.signatures.len() + self.knowledge.entries();
        2 * (listed + self.ledger.entries()) + functions + ENTRY * (mapped + 16)
    }

    pub(super) fn shape(&self, terms: &Terms, id: TermId) -> Shape {
        self.knowledge.shape(terms, id)
    }

    /// Goes on with the runs in which `id` has `shape`. The others end in `fault`.
    pub(super) fn require(
        &mut self,
        terms: &mut Terms,
        id: TermId,
        shape: Shape,
        fault: ErrorKind,
    ) -> Step {
        self.knowledge
            .assume(terms, id, shape)
            .ok_or(Stop::Fault(fault))
    }

    /// Goes on with the runs in which `id` has `shape`. Other paths see to the others.
    pub(super) fn suppose(&mut self, terms: &mut Terms, id: TermId, shape: Shape) -> Step {
        self.knowledge
            .assume(terms, id, shape)
            .ok_or(Stop::Impossible)
    }

    /// Reaches down into the witness until the stack holds `count` values.
    pub(super) fn reach(&mut self, terms: &mut Terms, count: usize, here: Place) -> Step {
        let missing = count.saturating_sub(self.stack.len());
        if missing == 0 {
            return Ok(());
        }
        let enough = Shape::INT.within(Span::at_least(self.inputs.len() as i64 + missing as i64));
        self.require(
            terms,
            TermId::WITNESS_COUNT,
            enough,
            ErrorKind::StackUnderflow,
        )?;
        for _ in 0..missing {
            terms.effort.spend(ENTRY);
            if terms.effort.is_spent() {
                return Err(Stop::SPENT);
            }
            let id = terms.shared(Origin::Input(self.inputs.len()), Shape::ANY);
            self.inputs.push(Input {
                id,
                roles: Roles::default(),
                first_needed: here,
            });
            self.stack.push_front(id.into());
        }
        Ok(())
    }

    pub(super) fn push(&mut self, terms: &Terms, held: Held) {
        self.ledger.hold(terms, held.id, 1);
        self.stack.push_back(held);
    }

    pub(super) fn pop(&mut self, terms: &Terms) -> Step<Held> {
        let held = self.stack.pop_back().ok_or(ErrorKind::StackUnderflow)?;
        self.ledger.hold(terms, held.id, -1);
        Ok(held)
    }

    /// Pops an operand that must have `shape`.
    pub(super) fn pop_as(
        &mut self,
        terms: &mut Terms,
        shape: Shape,
        role: Option<Role>,
    ) -> Step<Held> {
        let held = self.pop(terms)?;
        if let Some((depth, role)) = terms.get(held.id).input.zip(role) {
            self.inputs[depth].roles.insert(role);
        }
        self.require(terms, held.id, shape, ErrorKind::TypeMismatch)?;
        Ok(held)
    }

    pub(super) fn highest_slot(&self) -> u32 {
        self.variables.last_key_value().map_or(0, |(slot, _)| *slot)
    }

    /// Gives the number of slots that come into use.
    pub(super) fn store(&mut self, terms: &Terms, slot: u32, held: Held) -> u64 {
        let opened = slot.saturating_sub(self.highest_slot());
        self.ledger.occupy(i64::from(opened) * CELL_RAM as i64);
        self.ledger.hold(terms, held.id, 1);
        let old = self
            .variables
            .insert(slot, held)
            .map_or(TermId::NIL, |old| old.id);
        self.ledger.hold(terms, old, -1);
        opened.into()
    }

    fn values(&self) -> impl Iterator<Item = &Held> {
        self.stack
            .iter()
            .chain(&self.returns)
            .chain(self.variables.values())
    }

    pub(super) fn outline(&self, with_values: bool) -> Outline {
        Outline {
            heights: [self.stack.len(), self.returns.len(), self.inputs.len()],
            slots: self.variables.keys().copied().collect(),
            functions: [self.defined.clone(), self.supplied.clone()],
            is_signed: !self.signatures.is_empty(),
            values: self
                .values()
                .filter(|_| with_values)
                .map(|held| held.id)
                .collect(),
        }
    }

    /// Stands for the runs of `other` too, which has the same [`Outline`].
    pub(super) fn merge(&mut self, other: &Self, terms: &mut Terms) {
        let values = self
            .stack
            .iter_mut()
            .chain(&mut self.returns)
            .chain(self.variables.values_mut());
        for (ours, theirs) in values.zip(other.values()) {
            ours.marks |= theirs.marks;
            if ours.id != theirs.id {
                let shape = self
                    .knowledge
                    .shape(terms, ours.id)
                    .join(other.shape(terms, theirs.id));
                let either = terms.fresh(Origin::Either(ours.id, theirs.id), shape);
                self.ledger.hold(terms, ours.id, -1);
                self.ledger.hold(terms, either, 1);
                ours.id = either;
            }
        }
        for (ours, theirs) in self.inputs.iter_mut().zip(&other.inputs) {
            ours.roles.extend(theirs.roles);
        }
        self.knowledge.join(&other.knowledge);
        self.ledger.join(&other.ledger, terms);
        self.signatures.extend(&other.signatures);
        self.signature_bytes = self.signature_bytes.min(other.signature_bytes);
        self.marks_made |= other.marks_made;
        self.turns.all = self.turns.all.max(other.turns.all);
        self.turns.chosen = self.turns.chosen.max(other.turns.chosen);
        self.is_merged = true;
    }
}
