//! The values that a path holds: two stacks, the variables, and what it has taken of the witness.

use std::{
    collections::{BTreeMap, VecDeque},
    num::NonZeroU32,
};

use super::stop::Step;
use crate::{
    consensus::error::ErrorKind,
    tooling::analysis::{
        code::Place,
        effort::ENTRY,
        findings::Mark,
        report::{Role, Roles},
        values::TermId,
    },
};

/// A value in the machine.
#[derive(Clone, Copy)]
pub(crate) struct Held {
    pub(crate) id: TermId,
    pub(crate) mark: Mark,
    /// The slot that it was last fetched from.
    pub(crate) variable: Option<NonZeroU32>,
}

impl Held {
    pub(crate) fn marked(id: TermId, mark: Mark) -> Self {
        let variable = None;
        Self { id, mark, variable }
    }
}

impl From<TermId> for Held {
    fn from(id: TermId) -> Self {
        Self::marked(id, Mark::NONE)
    }
}

/// A value of the witness that the path has reached down to.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub(crate) id: TermId,
    pub(crate) roles: Roles,
    pub(crate) first_needed: Place,
}

/// How many values stand where.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Layout {
    heights: [usize; 3],
    slots: Vec<u32>,
}

#[derive(Clone, Default)]
pub(crate) struct Memory {
    /// Under it lie the witness's values that are not yet `inputs`.
    stack: VecDeque<Held>,
    returns: Vec<Held>,
    variables: BTreeMap<u32, Held>,
    inputs: Vec<Input>,
}

impl Memory {
    pub(crate) fn height(&self) -> usize {
        self.stack.len()
    }

    /// Top first.
    pub(crate) fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Brings the witness's next value into view, under the stack.
    pub(super) fn add_input(&mut self, id: TermId, first_needed: Place) {
        let roles = Roles::default();
        self.inputs.push(Input {
            id,
            roles,
            first_needed,
        });
        self.stack.push_front(id.into());
    }

    pub(super) fn note_role(&mut self, depth: usize, role: Role) {
        self.inputs[depth].roles.insert(role);
    }

    pub(super) fn push(&mut self, held: Held) {
        self.stack.push_back(held);
    }

    pub(super) fn pop(&mut self) -> Step<Held> {
        Ok(self.stack.pop_back().ok_or(ErrorKind::StackUnderflow)?)
    }

    /// The value with `depth` others above it.
    pub(crate) fn peek(&self, depth: usize) -> Held {
        self.stack[self.stack.len() - 1 - depth]
    }

    /// Moves the value with `depth` others above it to the top.
    pub(crate) fn pick(&mut self, depth: usize) {
        let picked = self.stack.remove(self.stack.len() - 1 - depth);
        self.stack.extend(picked);
    }

    /// Moves the top value under the next `depth`.
    pub(crate) fn tuck(&mut self, depth: usize) {
        if let Some(top) = self.stack.pop_back() {
            self.stack.insert(self.stack.len() - depth, top);
        }
    }

    pub(crate) fn move_to_returns(&mut self) -> Step<Held> {
        let moved = self.pop()?;
        self.returns.push(moved);
        Ok(moved)
    }

    pub(crate) fn move_from_returns(&mut self) -> Step<Held> {
        let moved = self.returns.pop().ok_or(ErrorKind::StackUnderflow)?;
        self.push(moved);
        Ok(moved)
    }

    pub(crate) fn top_of_returns(&self) -> Step<Held> {
        Ok(*self.returns.last().ok_or(ErrorKind::StackUnderflow)?)
    }

    pub(crate) fn highest_slot(&self) -> u32 {
        self.variables.last_key_value().map_or(0, |(slot, _)| *slot)
    }

    /// A slot that was never written holds the empty list.
    pub(crate) fn fetch(&self, slot: u32) -> Held {
        let written = self.variables.get(&slot).copied();
        Held {
            variable: NonZeroU32::new(slot),
            ..written.unwrap_or(TermId::NIL.into())
        }
    }

    pub(crate) fn is_written(&self, slot: u32) -> bool {
        self.variables.contains_key(&slot)
    }

    /// Gives what the slot held before.
    pub(super) fn store(&mut self, slot: u32, held: Held) -> Held {
        let before = self.variables.insert(slot, held);
        before.unwrap_or(TermId::NIL.into())
    }

    pub(super) fn layout(&self) -> Layout {
        Layout {
            heights: [self.stack.len(), self.returns.len(), self.inputs.len()],
            slots: self.variables.keys().copied().collect(),
        }
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Held> {
        let stacks = self.stack.iter().chain(&self.returns);
        stacks.chain(self.variables.values())
    }

    /// Puts `combine` of each value and its like in `other`, which has the same [`Layout`].
    pub(super) fn merge(&mut self, other: &Self, mut combine: impl FnMut(Held, Held) -> Held) {
        let stacks = self.stack.iter_mut().chain(&mut self.returns);
        let values = stacks.chain(self.variables.values_mut());
        for (ours, theirs) in values.zip(other.values()) {
            *ours = combine(*ours, *theirs);
        }
        for (ours, theirs) in self.inputs.iter_mut().zip(&other.inputs) {
            ours.roles.extend(theirs.roles);
        }
    }

    pub(super) fn copying_effort(&self) -> usize {
        let listed = self.stack.len() + self.returns.len() + self.inputs.len();
        2 * listed + ENTRY * self.variables.len()
    }
}
