//! Everything that changes during a run.

use alloc::vec::Vec;
use core::mem;

use super::{functions::Functions, meters::Meters, program::Address};
use crate::consensus::{
    error::Part,
    policy::Policy,
    value::{CELL_RAM, Value},
};

/// Enough for a hash lock or a key spend.
const FIRST_CAPACITY: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    /// The instruction after the `call`.
    pub(super) resume: Address,
    /// What was called. It matters only with loops off, where there are no tail calls.
    pub(super) function: u32,
}

impl Frame {
    /// A frame for a run with loops on.
    #[inline(always)]
    pub(super) fn resuming(resume: Address) -> Self {
        Self {
            resume,
            function: 0,
        }
    }
}

/// The stacks, variables, calls and meters of a run, to look at.
#[derive(Clone, Debug, Default)]
pub struct RunState {
    pub(super) pc: Address,
    pub(super) meters: Meters,
    pub(super) stack: Vec<Value>,
    pub(super) returns: Vec<Value>,
    pub(super) variables: Vec<Value>,
    pub(super) frames: Vec<Frame>,
    pub(super) functions: Functions,
}

impl RunState {
    /// The stack, bottom first.
    pub fn stack(&self) -> &[Value] {
        &self.stack
    }

    /// The return stack, bottom first.
    pub fn return_stack(&self) -> &[Value] {
        &self.returns
    }

    /// The variables, from slot 1 to the highest written.
    pub fn variables(&self) -> &[Value] {
        &self.variables
    }

    /// Where the `call` of each call in progress stands, outermost first. Tail calls leave none.
    pub fn calls(&self) -> impl DoubleEndedIterator<Item = (Part, usize)> + ExactSizeIterator {
        self.frames
            .iter()
            .map(|frame| (frame.resume.part(), frame.resume.offset() - 1))
    }

    /// The gas used so far.
    pub fn gas_used(&self) -> u64 {
        self.meters.gas_used()
    }

    /// The RAM in use.
    pub fn ram_used(&self) -> u64 {
        self.meters.ram
    }

    /// The most RAM that has been in use after an instruction.
    pub fn ram_peak(&self) -> u64 {
        self.meters.ram_peak
    }

    /// Starts a run, and keeps the buffers.
    #[inline]
    pub(super) fn reset(&mut self, policy: &Policy) {
        self.pc = Address::WITNESS_START;
        self.meters = Meters::new(policy);
        self.stack.clear();
        if self.stack.capacity() == 0 {
            self.stack = Vec::with_capacity(FIRST_CAPACITY);
        }
        self.returns.clear();
        self.variables.clear();
        self.frames.clear();
        if !self.functions.defined.is_empty() {
            self.functions.clear();
        }
    }

    /// The final stack, with little slack. A buffer that has grown stays for the next run.
    #[inline(always)]
    pub(super) fn take_stack(&mut self) -> Vec<Value> {
        let is_snug = self.stack.capacity() <= FIRST_CAPACITY.max(2 * self.stack.len());
        if is_snug {
            mem::take(&mut self.stack)
        } else {
            self.stack.drain(..).collect()
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) {
        self.meters.ram += value.ram();
        push_within(&mut self.stack, value, self.meters.max_ram);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Value> {
        let value = self.stack.pop()?;
        self.meters.ram -= value.ram();
        Some(value)
    }

    #[inline(always)]
    pub(super) fn discard(&mut self, count: usize) {
        for _ in 0..count {
            if let Some(value) = self.pop() {
                value.release();
            }
        }
    }

    /// Drops the top `count` values, and pushes `result`.
    #[inline(always)]
    pub(super) fn replace(&mut self, count: usize, result: Value) {
        self.discard(count);
        self.push(result);
    }
}

/// Pushes onto one of the machine's stacks, whose entries each count as a cell of RAM or more.
#[inline(always)]
pub(super) fn push_within<T>(stack: &mut Vec<T>, entry: T, max_ram: u64) {
    if stack.len() == stack.capacity() {
        grow_and_push(stack, entry, max_ram)
    } else {
        stack.push(entry)
    }
}

#[cold]
#[inline(never)]
fn grow_and_push<T>(stack: &mut Vec<T>, entry: T, max_ram: u64) {
    make_room(stack, 1, max_ram);
    stack.push(entry);
}

/// Inserts near the top.
#[inline(always)]
pub(super) fn insert_within(stack: &mut Vec<Value>, index: usize, value: Value, max_ram: u64) {
    push_within(stack, value, max_ram);
    sink(stack, index);
}

/// Moves the value at `index`, which is near the top, to the top.
#[inline(always)]
pub(super) fn lift(stack: &mut [Value], index: usize) {
    if let Some((top, below)) = stack[index..].split_last_mut() {
        below.iter_mut().rev().for_each(|passed| passed.swap(top));
    }
}

/// Moves the top value to `index`, which is near the top.
#[inline(always)]
pub(super) fn sink(stack: &mut [Value], index: usize) {
    if let Some((top, below)) = stack[index..].split_last_mut() {
        below.iter_mut().for_each(|passed| passed.swap(top));
    }
}

/// Doubles as `Vec` would, but not past what `max_ram` could ever fill.
#[cold]
#[inline(never)]
pub(super) fn make_room<T>(stack: &mut Vec<T>, more: usize, max_ram: u64) {
    // An instruction may go two cells over the limit before it is refused.
    let most = (max_ram / CELL_RAM) as usize + 2;
    let wanted = (stack.capacity() * 2).max(FIRST_CAPACITY).min(most);
    stack.reserve_exact(wanted.saturating_sub(stack.len()).max(more));
}
