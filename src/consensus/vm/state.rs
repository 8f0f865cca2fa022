//! Everything that changes during a run.
//!
//! The RAM meter always equals what the state holds: the sizes of the values on both stacks and in
//! the variables, and a fixed amount for each call and function. The methods here keep that so,
//! but for [`RunState::operands_mut`], [`RunState::push_counted`] and [`RunState::unmetered`],
//! whose callers must.

use alloc::vec::Vec;
use core::mem;

use super::{
    answers::AnswerCopier,
    functions::Functions,
    literals::Literals,
    meters::{CALL_RAM, Meters},
    program::Address,
    slots::Slots,
    stack::{FIRST_CAPACITY, push_within},
};
use crate::consensus::{
    error::{ErrorKind, Part},
    policy::Policy,
    value::{CELL_RAM, Value},
};

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    /// The instruction after the `call`.
    pub(super) resume: Address,
}

impl Frame {
    #[inline(always)]
    pub(super) fn resuming(resume: Address) -> Self {
        Self { resume }
    }
}

/// The stacks, variables, calls and meters of a run, to look at.
#[derive(Clone, Debug, Default)]
pub struct RunState {
    /// The program counter.
    pc: Address,
    meters: Meters,
    stack: Vec<Value>,
    return_stack: Vec<Value>,
    variables: Slots,
    frames: Vec<Frame>,
    functions: Functions,
    literals: Literals,
    answers: AnswerCopier,
}

/// The parts of a [`RunState`], for the tuned path, which moves values and counts their RAM later.
pub(super) struct Unmetered<'a> {
    pub(super) stack: &'a mut Vec<Value>,
    pub(super) return_stack: &'a mut Vec<Value>,
    pub(super) variables: &'a mut Slots,
    pub(super) frames: &'a mut Vec<Frame>,
    pub(super) meters: &'a mut Meters,
    pub(super) functions: &'a mut Functions,
}

impl RunState {
    /// The stack, bottom first.
    #[inline]
    pub fn stack(&self) -> &[Value] {
        &self.stack
    }

    /// The return stack, bottom first.
    #[inline]
    pub fn return_stack(&self) -> &[Value] {
        &self.return_stack
    }

    /// The variables, from slot 1 to the highest written.
    #[inline]
    pub fn variables(&self) -> &[Value] {
        self.variables.values()
    }

    /// Where the `call` of each call in progress stands, outermost first. Tail calls leave none.
    pub fn calls(&self) -> impl DoubleEndedIterator<Item = (Part, usize)> + ExactSizeIterator {
        self.frames.iter().map(|frame| {
            let call = frame.resume.previous();
            (call.part(), call.offset())
        })
    }

    /// The gas used so far.
    #[inline]
    pub fn gas_used(&self) -> u64 {
        self.meters.gas_used()
    }

    /// The RAM in use.
    #[inline]
    pub fn ram_used(&self) -> u64 {
        self.meters.ram()
    }

    /// The most RAM that has been in use after an instruction.
    #[inline]
    pub fn ram_peak(&self) -> u64 {
        self.meters.ram_peak()
    }
}

/// The start and end of a run, and the parts that guard their own fields.
impl RunState {
    /// Starts a run, and keeps the buffers.
    #[inline(always)]
    pub(super) fn reset(&mut self, policy: &Policy) {
        self.pc = Address::WITNESS_START;
        self.meters = Meters::new(policy);
        self.stack.clear();
        if self.stack.capacity() == 0 {
            self.stack = Vec::with_capacity(FIRST_CAPACITY);
        }
        self.return_stack.clear();
        self.variables.clear();
        self.frames.clear();
        self.functions.clear();
        self.literals.clear();
        self.answers.start_run(policy.max_ram);
    }

    /// The final stack, with little slack. A buffer that has grown stays for the next run. The
    /// meters stay as the run left them.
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
    pub(super) fn pc(&self) -> Address {
        self.pc
    }

    #[inline(always)]
    pub(super) fn set_pc(&mut self, address: Address) {
        self.pc = address;
    }

    #[inline(always)]
    pub(super) fn meters(&self) -> &Meters {
        &self.meters
    }

    #[inline(always)]
    pub(super) fn meters_mut(&mut self) -> &mut Meters {
        &mut self.meters
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, gas: u64) -> Result<(), ErrorKind> {
        self.meters.charge(gas)
    }

    #[inline(always)]
    pub(super) fn functions(&self) -> &Functions {
        &self.functions
    }

    #[inline(always)]
    pub(super) fn functions_mut(&mut self) -> &mut Functions {
        &mut self.functions
    }

    #[inline(always)]
    pub(super) fn literals(&mut self) -> &mut Literals {
        &mut self.literals
    }

    #[inline(always)]
    pub(super) fn answers(&mut self) -> &mut AnswerCopier {
        &mut self.answers
    }

    #[inline(always)]
    pub(super) fn unmetered(&mut self) -> Unmetered<'_> {
        Unmetered {
            stack: &mut self.stack,
            return_stack: &mut self.return_stack,
            variables: &mut self.variables,
            frames: &mut self.frames,
            meters: &mut self.meters,
            functions: &mut self.functions,
        }
    }
}

/// The two stacks.
impl RunState {
    /// The top `N` values, with the top last.
    #[inline(always)]
    pub(super) fn operands<const N: usize>(&self) -> Result<&[Value; N], ErrorKind> {
        self.stack.last_chunk().ok_or(ErrorKind::StackUnderflow)
    }

    /// The [`operands`](Self::operands), and the meters on which to pay for them. A caller that
    /// changes their total size must count that.
    #[inline(always)]
    pub(super) fn operands_mut<const N: usize>(
        &mut self,
    ) -> Result<(&mut [Value; N], &mut Meters), ErrorKind> {
        match self.stack.last_chunk_mut() {
            Some(operands) => Ok((operands, &mut self.meters)),
            None => Err(ErrorKind::StackUnderflow),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) {
        self.meters.add_ram(value.ram());
        self.push_counted(value);
    }

    /// Pushes a value whose size the RAM meter has already.
    #[inline(always)]
    pub(super) fn push_counted(&mut self, value: Value) {
        push_within(&mut self.stack, value, self.meters.max_ram());
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Result<Value, ErrorKind> {
        let value = self.stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        self.meters.free_ram(value.ram());
        Ok(value)
    }

    /// Drops the top `count` values, which the caller has seen to be there.
    #[inline(always)]
    pub(super) fn discard(&mut self, count: usize) {
        for _ in 0..count {
            if let Ok(value) = self.pop() {
                value.release();
            }
        }
    }

    /// Puts `result` in place of the top `count` values. The caller has seen them to be there, and
    /// they are at least one.
    #[inline(always)]
    pub(super) fn replace(&mut self, count: usize, result: Value) {
        self.discard(count - 1);
        if let Some(top) = self.stack.last_mut() {
            self.meters.free_ram(top.ram());
            self.meters.add_ram(result.ram());
            top.set(result);
        }
    }

    /// Moves the top value down to `index`.
    pub(super) fn move_top_to(&mut self, index: usize) {
        if let Some(top) = self.stack.pop() {
            self.stack.insert(index, top);
        }
    }

    /// Moves the value at `index` up to the top.
    pub(super) fn move_to_top(&mut self, index: usize) {
        let value = self.stack.remove(index);
        self.stack.push(value);
    }

    #[inline(always)]
    pub(super) fn move_to_return_stack(&mut self) -> Result<(), ErrorKind> {
        let value = self.stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        push_within(&mut self.return_stack, value, self.meters.max_ram());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn move_from_return_stack(&mut self) -> Result<(), ErrorKind> {
        let value = self.return_stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        push_within(&mut self.stack, value, self.meters.max_ram());
        Ok(())
    }
}

/// The variables and the calls.
impl RunState {
    /// Brings the slots up to `highest`, which is above all that are in use, into use.
    pub(super) fn open_slots(&mut self, highest: usize) {
        let opened = highest - self.variables().len();
        self.meters.add_ram(opened as u64 * CELL_RAM);
        self.variables.open(highest, self.meters.max_ram());
    }

    /// Moves the top value to the variable at `index`, which is in use.
    #[inline(always)]
    pub(super) fn move_to_variable(&mut self, index: usize) -> Result<(), ErrorKind> {
        let value = self.stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        let old = self.variables.replace(index, value);
        self.meters.free_ram(old.ram());
        old.release();
        Ok(())
    }

    #[inline(always)]
    pub(super) fn frames(&self) -> &[Frame] {
        &self.frames
    }

    #[inline(always)]
    pub(super) fn push_frame(&mut self, frame: Frame) {
        self.meters.add_ram(CALL_RAM);
        push_within(&mut self.frames, frame, self.meters.max_ram());
    }

    #[inline(always)]
    pub(super) fn pop_frame(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.meters.free_ram(CALL_RAM);
        Some(frame)
    }
}
