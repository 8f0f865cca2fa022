//! What each operation does, but for those with a formula. `Operation` says when
//! each takes its side exit.
//!
//! None of them counts RAM. The translator has counted it for the instructions
//! that they stand for, wherever the values happen to be kept.

use alloc::vec::Vec;
use core::mem;

use super::dispatch::{Action, Fuses, Scope};
use crate::consensus::{
    value::Value,
    vm::{
        stack::{lift, push_within, sink},
        state::Frame,
        tuned::{operation::OFTEN_INTERPRETED, registers::Kind},
    },
};

/// The answer of an action that has no result, and goes on.
const DONE: Option<u64> = Some(0);

#[inline(always)]
fn exit_unless(holds: bool) -> Option<u64> {
    if holds { DONE } else { None }
}

/// The index of the value at `depth`. If the stack is too short, it wraps
/// round to one that no stack has.
#[inline(always)]
fn index_at(stack: &[Value], depth: u8) -> usize {
    stack.len().wrapping_sub(usize::from(depth) + 1)
}

/// Takes the value at `depth`, if it is of this kind.
#[inline(always)]
fn take(stack: &mut Vec<Value>, kind: Kind, depth: u8) -> Option<u64> {
    let index = index_at(stack, depth);
    let bits = kind.bits_of(stack.get(index)?)?;
    if depth > 0 {
        lift(stack, index);
    }
    // It owns no memory, so there is nothing to drop.
    mem::forget(stack.pop());
    Some(bits)
}

impl Scope<'_, '_> {
    #[inline(always)]
    fn x(&self) -> u64 {
        self.registers.get(self.operands.x)
    }

    #[inline(always)]
    fn give(self, result: u64) -> Option<u64> {
        self.registers.set(self.operands.to, result);
        Some(result)
    }

    #[inline(always)]
    fn put(self, value: Value, depth: u8) -> Option<u64> {
        let machine = self.executor.state().unmetered();
        push_within(machine.stack, value, machine.meters.max_ram());
        if depth > 0 {
            let index = index_at(machine.stack, depth);
            sink(machine.stack, index);
        }
        DONE
    }

    /// The index among the variables of the slot in y, if that is above the
    /// floor.
    #[inline(always)]
    fn slot_index(&self) -> Option<usize> {
        let slot = self.registers.get(self.operands.y) as u32;
        (slot > self.operands.number).then(|| slot as usize - 1)
    }
}

pub(super) struct Nothing;

impl Action for Nothing {
    const FUSES: Fuses = Fuses::WithAnyJump;

    #[inline(always)]
    fn perform(_: Scope<'_, '_>) -> Option<u64> {
        DONE
    }
}

pub(super) struct Exit;

impl Action for Exit {
    #[inline(always)]
    fn perform(_: Scope<'_, '_>) -> Option<u64> {
        None
    }
}

pub(super) struct Move;

impl Action for Move {
    const FUSES: Fuses = Fuses::WithAnyJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        scope.registers.make_moves(&scope.operands.moves);
        DONE
    }
}

pub(super) struct GuardDepth;

impl Action for GuardDepth {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        exit_unless(scope.executor.state().stack().len() > scope.operands.small.into())
    }
}

pub(super) struct GuardOtherKind;

impl Action for GuardOtherKind {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let top = scope.executor.state().stack().last()?;
        exit_unless(Kind::of(top) != Some(scope.operands.kind))
    }
}

/// With `ON_TOP`, the depth is 0.
pub(super) struct Take<const KIND: usize, const ON_TOP: bool>;

impl<const KIND: usize, const ON_TOP: bool> Action for Take<KIND, ON_TOP> {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let depth = if ON_TOP { 0 } else { scope.operands.small };
        let stack = scope.executor.state().unmetered().stack;
        let bits = take(stack, Kind::ALL[KIND], depth)?;
        scope.give(bits)
    }
}

/// With `ON_TOP`, the depth is 0.
pub(super) struct Put<const KIND: usize, const ON_TOP: bool>;

impl<const KIND: usize, const ON_TOP: bool> Action for Put<KIND, ON_TOP> {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let depth = if ON_TOP { 0 } else { scope.operands.small };
        let value = Kind::ALL[KIND].value_of(scope.x());
        scope.put(value, depth)
    }
}

pub(super) struct TakeFunction;

impl Action for TakeFunction {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let machine = scope.executor.state().unmetered();
        let id = machine.functions.id_ref(scope.operands.number);
        exit_unless(machine.stack.pop_if(|top| top == id).is_some())
    }
}

pub(super) struct PutFunction;

impl Action for PutFunction {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let id = scope.executor.state().functions().id(scope.operands.number);
        let depth = scope.operands.small;
        scope.put(id, depth)
    }
}

pub(super) struct Lift;

impl Action for Lift {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let stack = scope.executor.state().unmetered().stack;
        let index = index_at(stack, scope.operands.small);
        lift(stack, index);
        DONE
    }
}

pub(super) struct Sink;

impl Action for Sink {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let stack = scope.executor.state().unmetered().stack;
        let index = index_at(stack, scope.operands.small);
        sink(stack, index);
        DONE
    }
}

/// `Lift` or `Sink` at depth 1.
pub(super) struct Swap;

impl Action for Swap {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        if let [.., lower, top] = scope.executor.state().unmetered().stack.as_mut_slice() {
            lower.swap(top);
        }
        DONE
    }
}

pub(super) struct TakeReturn;

impl Action for TakeReturn {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let returns = scope.executor.state().unmetered().return_stack;
        let bits = take(returns, scope.operands.kind, 0)?;
        scope.give(bits)
    }
}

pub(super) struct PutReturn;

impl Action for PutReturn {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let value = scope.operands.kind.value_of(scope.x());
        let machine = scope.executor.state().unmetered();
        push_within(machine.return_stack, value, machine.meters.max_ram());
        DONE
    }
}

pub(super) struct Fetch<const KIND: usize>;

impl<const KIND: usize> Action for Fetch<KIND> {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let (kind, index) = (Kind::ALL[KIND], scope.slot_index()?);
        let is_valid = index < scope.executor.max_variables() as usize;
        let bits = match scope.executor.state().variables().get(index) {
            Some(variable) => kind.bits_of(variable)?,
            // A slot that was never written holds the empty list.
            None if kind == Kind::Nil && is_valid => 0,
            None => return None,
        };
        scope.give(bits)
    }
}

pub(super) struct Store<const KIND: usize>;

impl<const KIND: usize> Action for Store<KIND> {
    const FUSES: Fuses = Fuses::WithSimpleJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let (index, bits) = (scope.slot_index()?, scope.x());
        let variables = scope.executor.state().unmetered().variables;
        exit_unless(variables.overwrite_cell(index, Kind::ALL[KIND].value_of(bits)))
    }
}

pub(super) struct OpenAndStore<const KIND: usize>;

impl<const KIND: usize> Action for OpenAndStore<KIND> {
    const FUSES: Fuses = Fuses::WithAnyJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let (slot, bits) = (scope.registers.get(scope.operands.y), scope.x());
        let is_valid = slot <= scope.executor.max_variables().into();
        let machine = scope.executor.state().unmetered();
        let in_use = machine.variables.values().len() as u64;
        if !is_valid || slot != in_use + u64::from(scope.operands.small) {
            return None;
        }
        let (highest, value) = (slot as usize, Kind::ALL[KIND].value_of(bits));
        machine.variables.open(highest, machine.meters.max_ram());
        machine.variables.replace(highest - 1, value).release();
        DONE
    }
}

pub(super) struct GuardNewSlot;

impl Action for GuardNewSlot {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let slot = scope.x();
        exit_unless(slot > scope.executor.state().variables().len() as u64)
    }
}

pub(super) struct PushFrame;

impl Action for PushFrame {
    const FUSES: Fuses = Fuses::WithAnyJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let machine = scope.executor.state().unmetered();
        let frame = Frame::resuming(scope.operands.address);
        push_within(machine.frames, frame, machine.meters.max_ram());
        DONE
    }
}

pub(super) struct PopFrame;

impl Action for PopFrame {
    const FUSES: Fuses = Fuses::WithAnyJump;

    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let frames = scope.executor.state().unmetered().frames;
        let popped = frames.pop_if(|frame| frame.resume == scope.operands.address);
        exit_unless(popped.is_some())
    }
}

pub(super) struct Interpret;

impl Action for Interpret {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let byte = scope.operands.small;
        exit_unless(scope.executor.interpret(byte, scope.operands, scope.fuel))
    }
}

/// [`Interpret`], compiled for one of [`OFTEN_INTERPRETED`].
pub(super) struct InterpretOften<const INDEX: usize>;

impl<const INDEX: usize> Action for InterpretOften<INDEX> {
    #[inline(always)]
    fn perform(scope: Scope<'_, '_>) -> Option<u64> {
        let byte = const { OFTEN_INTERPRETED[INDEX].byte() };
        exit_unless(scope.executor.interpret(byte, scope.operands, scope.fuel))
    }
}
