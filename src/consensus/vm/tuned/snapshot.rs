//! What translated code keeps out of the machine, and how to put it back.

use alloc::vec::Vec;

use super::registers::{Register, RegisterSet, Registers, Unboxed};
use crate::consensus::vm::{
    program::Address,
    stack::{insert_within, push_within},
    state::{Frame, RunState},
};

/// One of the top values of the stack, as a script sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// Still on the machine's stack. These entries are its top values, in
    /// order.
    Boxed,
    Unboxed(Unboxed),
    /// The id of a function that is defined, by its index.
    Function(u32),
}

/// A variable whose value is in a register. Its slot in the machine is in use
/// and holds a value of one cell, so that writing it back changes no RAM.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) slot: u32,
    /// The constant that holds `slot`.
    pub(super) slot_register: Register,
    pub(super) value: Unboxed,
    /// Whether the machine's slot may be out of date.
    pub(super) is_dirty: bool,
}

/// How the machine differs, at one point of a trace, from what the step
/// function would have made of it.
///
/// A *position* counts down from the top of the stack that the script sees,
/// where the top is 0.
#[derive(Clone, Default)]
pub(super) struct Snapshot {
    /// The top of the stack, top last. All that lies below is boxed.
    stack: Vec<Entry>,
    /// The top of the return stack, top last.
    returns: Vec<Unboxed>,
    /// In the order of their slots.
    variables: Vec<Variable>,
    /// Where the calls resume that are inlined in the trace, innermost last.
    frames: Vec<Address>,
}

/// The stack.
impl Snapshot {
    pub(super) fn stack_entries(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn entry(&self, position: usize) -> Entry {
        let entry = self.stack.iter().rev().nth(position);
        entry.copied().unwrap_or(Entry::Boxed)
    }

    /// How many of the values above `position` are on the machine's stack.
    /// For a boxed value, that is its depth there.
    pub(super) fn boxed_above(&self, position: usize) -> usize {
        let above = self.stack.iter().rev().take(position);
        position - above.filter(|entry| **entry != Entry::Boxed).count()
    }

    /// Adds boxed entries at the bottom, until `position` has one. A guard
    /// must have shown that the machine has those values.
    pub(super) fn extend_to(&mut self, position: usize) {
        while self.stack.len() <= position {
            self.stack.insert(0, Entry::Boxed);
        }
    }

    /// As for [`extend_to`](Self::extend_to), the value must exist.
    pub(super) fn set_entry(&mut self, position: usize, entry: Entry) {
        self.extend_to(position);
        let index = self.stack.len() - 1 - position;
        self.stack[index] = entry;
    }

    /// Drops the boxed entries at the bottom, which say no more than that
    /// those values exist.
    pub(super) fn trim(&mut self) {
        let boxed = self
            .stack
            .iter()
            .take_while(|entry| **entry == Entry::Boxed);
        self.stack.drain(..boxed.count());
    }

    /// Drops the bottom entry, which must be boxed.
    pub(super) fn forget_bottom(&mut self) {
        self.stack.remove(0);
    }

    pub(super) fn push(&mut self, entry: Entry) {
        self.stack.push(entry);
    }

    /// Drops the entries of the top `count` values, as far as they have any.
    pub(super) fn pop(&mut self, count: usize) {
        self.stack.truncate(self.stack.len().saturating_sub(count));
    }

    /// Moves the entry at `position` to the top.
    pub(super) fn lift(&mut self, position: usize) {
        let index = self.stack.len() - 1 - position;
        self.stack[index..].rotate_left(1);
    }

    /// Moves the top entry to `position`.
    pub(super) fn sink(&mut self, position: usize) {
        let index = self.stack.len() - 1 - position;
        self.stack[index..].rotate_right(1);
    }
}

/// The return stack, the variables and the calls.
impl Snapshot {
    pub(super) fn return_entries(&self) -> usize {
        self.returns.len()
    }

    pub(super) fn push_return(&mut self, value: Unboxed) {
        self.returns.push(value);
    }

    pub(super) fn pop_return(&mut self) -> Option<Unboxed> {
        self.returns.pop()
    }

    /// Takes the bottom entry of the return stack, if it has more than `kept`.
    pub(super) fn take_return_beyond(&mut self, kept: usize) -> Option<Unboxed> {
        (self.returns.len() > kept).then(|| self.returns.remove(0))
    }

    /// In the order of their slots.
    pub(super) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub(super) fn variable(&self, slot: u32) -> Option<Variable> {
        let mut variables = self.variables.iter().copied();
        variables.find(|variable| variable.slot == slot)
    }

    /// Adds `variable`, or replaces the one with its slot.
    pub(super) fn set_variable(&mut self, variable: Variable) {
        let slot = variable.slot;
        match self
            .variables
            .binary_search_by_key(&slot, |known| known.slot)
        {
            Ok(index) => self.variables[index] = variable,
            Err(index) => self.variables.insert(index, variable),
        }
    }

    /// Takes a variable whose slot `is_chosen`.
    pub(super) fn take_variable(&mut self, is_chosen: impl Fn(u32) -> bool) -> Option<Variable> {
        let mut variables = self.variables.iter();
        let index = variables.position(|variable| is_chosen(variable.slot))?;
        Some(self.variables.remove(index))
    }

    pub(super) fn mark_variables_dirty(&mut self) {
        for variable in &mut self.variables {
            variable.is_dirty = true;
        }
    }

    pub(super) fn inlined_calls(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn push_frame(&mut self, resume: Address) {
        self.frames.push(resume);
    }

    pub(super) fn pop_frame(&mut self) -> Option<Address> {
        self.frames.pop()
    }

    /// Takes all the frames, outermost first.
    pub(super) fn take_frames(&mut self) -> Vec<Address> {
        core::mem::take(&mut self.frames)
    }
}

/// The whole.
impl Snapshot {
    /// How many entries it has, of all sorts.
    pub(super) fn size(&self) -> usize {
        self.stack.len() + self.returns.len() + self.variables.len() + self.frames.len()
    }

    /// The register of each value that is in one, in an order that is the same
    /// for two snapshots of the same shape.
    pub(super) fn registers(&self) -> impl Iterator<Item = Register> {
        let on_stack = self.stack.iter().filter_map(|entry| match entry {
            Entry::Unboxed(value) => Some(value),
            _ => None,
        });
        let in_variables = self.variables.iter().map(|variable| &variable.value);
        let values = on_stack.chain(&self.returns).chain(in_variables);
        values.map(|value| value.register)
    }

    pub(super) fn registers_mut(&mut self) -> impl Iterator<Item = &mut Register> {
        let on_stack = self.stack.iter_mut().filter_map(|entry| match entry {
            Entry::Unboxed(value) => Some(value),
            _ => None,
        });
        let variables = self.variables.iter_mut();
        let in_variables = variables.map(|variable| &mut variable.value);
        let values = on_stack.chain(&mut self.returns).chain(in_variables);
        values.map(|value| &mut value.register)
    }

    pub(super) fn registers_in_use(&self) -> RegisterSet {
        let mut in_use = RegisterSet::default();
        self.registers()
            .for_each(|register| in_use.insert(register));
        in_use
    }

    /// Whether spilling some entries would leave it with the shape of
    /// `wanted`: the same kinds in the same places, in whatever registers.
    /// Neither may have frames.
    pub(super) fn can_shrink_to(&self, wanted: &Self) -> bool {
        let is_alike = |pair: (&Entry, &Entry)| match pair {
            (Entry::Unboxed(ours), Entry::Unboxed(theirs)) => ours.kind == theirs.kind,
            (ours, theirs) => ours == theirs,
        };
        let has_variable = |theirs: &Variable| {
            let ours = self.variable(theirs.slot);
            ours.is_some_and(|ours| ours.value.kind == theirs.value.kind)
        };
        let mut stacks = self.stack.iter().rev().zip(wanted.stack.iter().rev());
        let mut returns = self.returns.iter().rev().zip(wanted.returns.iter().rev());
        self.stack.len() >= wanted.stack.len()
            && self.returns.len() >= wanted.returns.len()
            && stacks.all(is_alike)
            && returns.all(|(ours, theirs)| ours.kind == theirs.kind)
            && wanted.variables.iter().all(has_variable)
    }

    /// Puts all its values and frames back in the machine. Their RAM is
    /// counted already, or is pending.
    ///
    /// `height` is that of the machine's stack, up to the last of the boxed
    /// entries.
    pub(super) fn restore(&self, height: usize, registers: &Registers, state: &mut RunState) {
        let machine = state.unmetered();
        let max_ram = machine.meters.max_ram();
        // From the bottom up, so that each value goes straight to its index.
        let bottom = height - self.boxed_above(self.stack.len());
        for (index, entry) in (bottom..).zip(&self.stack) {
            let value = match entry {
                Entry::Boxed => continue,
                Entry::Unboxed(value) => value.boxed(registers),
                Entry::Function(function) => machine.functions.id(*function),
            };
            insert_within(machine.stack, index, value, max_ram);
        }
        for value in &self.returns {
            push_within(machine.return_stack, value.boxed(registers), max_ram);
        }
        for variable in &self.variables {
            let (index, value) = (variable.slot as usize - 1, variable.value.boxed(registers));
            machine.variables.replace(index, value).release();
        }
        for resume in &self.frames {
            push_within(machine.frames, Frame::resuming(*resume), max_ram);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{super::registers::Kind, *};
    use crate::consensus::value::Value;

    fn with_stack(entries: &[Entry]) -> Snapshot {
        Snapshot {
            stack: entries.into(),
            ..Snapshot::default()
        }
    }

    fn unboxed(register: Register, kind: Kind) -> Entry {
        Entry::Unboxed(Unboxed { register, kind })
    }

    #[test]
    fn values_go_back_between_those_that_stayed() {
        let (below, between) = (Value::binary(b"below"), Value::binary(b"between"));
        let mut state = RunState::default();
        *state.unmetered().stack = [below.clone(), between.clone()].into();
        let snapshot = with_stack(&[
            unboxed(Register::ONE, Kind::Int),
            Entry::Boxed,
            unboxed(Register::ZERO, Kind::Long),
        ]);
        snapshot.restore(2, &Registers::new(), &mut state);
        assert_eq!(
            state.stack(),
            [below, Value::int(1), between, Value::long(0)]
        );
    }

    #[test]
    fn a_snapshot_shrinks_from_the_bottom_and_keeps_its_kinds() {
        let int = unboxed(Register::ONE, Kind::Int);
        let long = unboxed(Register::ONE, Kind::Long);
        let snapshot = with_stack(&[long, int]);
        assert!(snapshot.can_shrink_to(&with_stack(&[unboxed(Register::ZERO, Kind::Int)])));
        assert!(!snapshot.can_shrink_to(&with_stack(&[long])));
        assert!(!snapshot.can_shrink_to(&with_stack(&[int, long, int])));
    }
}
