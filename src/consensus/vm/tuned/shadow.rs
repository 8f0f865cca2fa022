//! What translated code keeps out of the machine, and how to put it back.

use alloc::vec::Vec;

use super::operations::{Kind, Register, Registers, Tally};
use crate::consensus::{
    value::Value,
    vm::{
        program::Address,
        stack::{insert_within, push_within},
        state::{Frame, RunState},
    },
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Unboxed {
    pub(super) register: Register,
    pub(super) kind: Kind,
}

/// One of the top values of the stack, as a script sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entry {
    /// Still on the machine's stack. The held entries are its top values, in order.
    Held,
    Unboxed(Unboxed),
    /// The id of a function that is defined.
    Function(u32),
}

/// A variable whose value is in a register. Its real slot is open, and holds a value of one cell.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) slot: u32,
    /// The constant that holds `slot`.
    pub(super) slot_register: Register,
    pub(super) value: Unboxed,
    /// Whether the real slot may be out of date.
    pub(super) changed: bool,
}

/// The difference between the machine and what the step function would have made of it.
#[derive(Clone, Default)]
pub(super) struct Shadow {
    /// The top of the stack. All below it is held.
    pub(super) stack: Vec<Entry>,
    /// The top of the return stack.
    pub(super) returns: Vec<Unboxed>,
    /// By slot.
    pub(super) variables: Vec<Variable>,
    /// Where the innermost calls resume. A call that ends before any join needs no real frame.
    pub(super) frames: Vec<Address>,
    pub(super) tally: Tally,
}

impl Shadow {
    /// How many entries it has, not counting frames.
    pub(super) fn size(&self) -> usize {
        self.stack.len() + self.returns.len() + self.variables.len()
    }

    /// All that it has in registers.
    pub(super) fn unboxed(&self) -> impl Iterator<Item = Unboxed> {
        let on_stack = self.stack.iter().filter_map(|entry| match entry {
            Entry::Unboxed(value) => Some(*value),
            _ => None,
        });
        on_stack
            .chain(self.returns.iter().copied())
            .chain(self.variables.iter().map(|variable| variable.value))
    }

    pub(super) fn unboxed_mut(&mut self) -> impl Iterator<Item = &mut Unboxed> {
        let on_stack = self.stack.iter_mut().filter_map(|entry| match entry {
            Entry::Unboxed(value) => Some(value),
            _ => None,
        });
        on_stack.chain(&mut self.returns).chain(
            self.variables
                .iter_mut()
                .map(|variable| &mut variable.value),
        )
    }

    pub(super) fn variable(&self, slot: u32) -> Option<usize> {
        self.variables
            .iter()
            .position(|variable| variable.slot == slot)
    }

    pub(super) fn uses(&self, register: Register) -> bool {
        self.unboxed().any(|value| value.register == register)
    }

    /// The value with `above` values above it.
    pub(super) fn entry(&self, above: usize) -> Entry {
        self.stack
            .iter()
            .rev()
            .nth(above)
            .copied()
            .unwrap_or(Entry::Held)
    }

    /// How many of the top `count` values are on the machine's stack.
    pub(super) fn held_among(&self, count: usize) -> usize {
        count
            - self
                .stack
                .iter()
                .rev()
                .take(count)
                .filter(|entry| **entry != Entry::Held)
                .count()
    }

    /// Puts the values and frames back. With the held entries the machine's stack is `height`
    /// high, or was before an instruction failed among those on top.
    pub(super) fn restore(&self, height: usize, registers: &Registers, state: &mut RunState) {
        let state = state.unmetered();
        let max_ram = state.meters.max_ram();
        let boxed = |value: &Unboxed| -> Value { value.kind.value(registers.get(value.register)) };
        for (place, entry) in (height - self.held_among(self.stack.len())..).zip(&self.stack) {
            let value = match entry {
                Entry::Held => continue,
                Entry::Unboxed(value) => boxed(value),
                Entry::Function(function) => state.functions.id(*function),
            };
            insert_within(state.stack, place, value, max_ram);
        }
        for value in &self.returns {
            push_within(state.return_stack, boxed(value), max_ram);
        }
        for variable in &self.variables {
            state.variables[variable.slot as usize - 1] = boxed(&variable.value);
        }
        for resume in &self.frames {
            push_within(state.frames, Frame::resuming(*resume), max_ram);
        }
    }
}
