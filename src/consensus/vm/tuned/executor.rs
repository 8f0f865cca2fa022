//! Runs translated code.
//!
//! Each operation has a function of its own, which ends by calling the next one's. An optimiser
//! turns such a call into a jump, which makes this the fastest dispatch that safe Rust has. Nothing
//! relies on that: a chain of calls ends after [`HOPS`] stretches of [`STRETCH`] operations.

use alloc::vec::Vec;
use core::mem;

use super::operations::{Action, Binary, Edge, Kind, Margin, Register, Registers, Slot, Tally, Test};
use crate::consensus::{
    value::Value,
    vm::{
        program::Address,
        run::{Halt, Run},
        state::{Frame, RunState, insert_within, lift, push_within, sink},
        step::{divide_longs, remainder_of_longs},
    },
};

const STRETCH: usize = 24;
const HOPS: u8 = 6;

/// Does an operation and those after it, and gives the place where the run goes on.
type Handler = fn(&mut Registers, &mut Executor<'_>, &Operation, &[Operation]) -> u32;

pub(super) struct Operation {
    handler: Handler,
    action: Action,
    /// Where the run goes on if the action takes its exit.
    pub(super) exit: u32,
    /// Where it goes on otherwise.
    next: u32,
}

impl Operation {
    pub(super) fn new(action: Action, exit: u32, index: u32) -> Self {
        Self { handler: handler(&action), action, exit, next: index + 1 }
    }

    pub(super) fn action(&self) -> Action {
        self.action
    }
}

/// The step function has rejected the script, or the node has failed.
pub(super) struct Fault {
    pub(super) halt: Halt,
    /// The height of the machine's stack before that instruction.
    pub(super) height_before: usize,
}

pub(super) struct Executor<'a> {
    run: Run<'a>,
    operations: &'a [Operation],
    margin: Margin,
    hops_left: u8,
    fault: Option<Fault>,
}

/// Runs from the operation `place` until it comes to an exit, or to the end of the operations, and
/// gives that place.
pub(super) fn execute(
    run: &mut Run<'_>,
    operations: &[Operation],
    registers: &mut Registers,
    margin: Margin,
    mut place: u32,
) -> (u32, Option<Fault>) {
    let mut executor = Executor { run: run.reborrow(), operations, margin, hops_left: 0, fault: None };
    while (place as usize) < operations.len() {
        executor.hops_left = HOPS;
        place = executor.hop(registers, place);
    }
    (place, executor.fault)
}

impl Executor<'_> {
    /// Goes on at `place`, or gives it to the loop above.
    #[inline(always)]
    fn hop(&mut self, registers: &mut Registers, place: u32) -> u32 {
        let (Some([first, rest @ ..]), 1..) = (self.operations.get(place as usize..), self.hops_left) else {
            return rarely(place);
        };
        self.hops_left -= 1;
        (first.handler)(registers, self, first, &rest[..rest.len().min(STRETCH - 1)])
    }

    #[inline(always)]
    fn cross(&mut self, registers: &mut Registers, edge: &Edge, next: u32) -> u32 {
        edge.prepare(registers, &mut self.run.state.meters);
        if self.margin.fits(&self.run.state.meters) { self.hop(registers, edge.target) } else { rarely(next) }
    }

    #[inline(always)]
    fn step(&mut self, at: Address, byte: u8, tally: &Tally) -> bool {
        tally.settle(&mut self.run.state.meters);
        let height_before = self.run.state.stack.len();
        match self.run.step_at(at, byte) {
            Ok(()) => self.margin.fits(&self.run.state.meters),
            Err(halt) => {
                self.fault = Some(Fault { halt, height_before });
                false
            }
        }
    }

    #[inline(always)]
    fn fetch(&self, index: usize, kind: Kind) -> Option<u64> {
        match self.run.state.variables.get(index) {
            Some(variable) => kind.unbox(variable),
            None => (kind == Kind::Nil && index < self.run.policy.max_variables as usize).then_some(0),
        }
    }
}

/// Keeps a test a predicted branch. As a conditional move it would hold up all that follows.
#[cold]
#[inline(always)]
fn rarely(place: u32) -> u32 {
    place
}

/// Makes [`handler`] from what each action does, which is false if it takes its exit. After
/// a second `=>` stands the edge that it then crosses, if there is one.
macro_rules! handlers {
    (|$registers:ident, $executor:ident, $state:ident| $($action:pat => $passes:expr $(, => $edge:expr)?;)*) => {
        #[allow(unused_variables, unreachable_code, reason = "the handlers share one outline")]
        fn handler(action: &Action) -> Handler {
            match action {
                $($action => |$registers, $executor, operation, rest| {
                    let $action = &operation.action else { return rarely(operation.exit) };
                    let $state = &mut *$executor.run.state;
                    if !$passes {
                        return $executor.hop($registers, rarely(operation.exit));
                    }
                    $(return $executor.cross($registers, $edge, operation.next);)?
                    match rest {
                        [next, rest @ ..] => (next.handler)($registers, $executor, next, rest),
                        [] => rarely(operation.next),
                    }
                },)*
            }
        }
    };
}

handlers! { |registers, executor, state|
    Action::Set { to, high, low } => registers.set(*to, u64::from(*high) << 32 | u64::from(*low));
    Action::Move { to, from } => registers.set(*to, registers.get(*from));
    Action::Add(on) => registers.ints(on, |x, y| Some(x.wrapping_add(y)));
    Action::Sub(on) => registers.ints(on, |x, y| Some(x.wrapping_sub(y)));
    Action::Mul(on) => registers.ints(on, |x, y| Some(x.wrapping_mul(y)));
    Action::MulAdd(on, addend) => {
        let addend = registers.get(*addend) as u32;
        registers.ints(on, |x, y| Some(x.wrapping_mul(y).wrapping_add(addend)))
    };
    Action::Div(on) => registers.ints(on, u32::checked_div);
    Action::Rem(on) => registers.words(on, u64::checked_rem);
    Action::BitAnd(on) => registers.words(on, |x, y| Some(x & y));
    Action::BitOr(on) => registers.words(on, |x, y| Some(x | y));
    Action::BitXor(on) => registers.words(on, |x, y| Some(x ^ y));
    Action::Add64(on) => registers.longs(on, i64::checked_add);
    Action::Sub64(on) => registers.longs(on, i64::checked_sub);
    Action::Mul64(on) => registers.longs(on, i64::checked_mul);
    Action::Div64(on) => registers.longs(on, |x, y| divide_longs(x, y).ok());
    Action::Rem64(on) => registers.longs(on, |x, y| remainder_of_longs(x, y).ok());
    Action::Flag(on, test) => registers.words(on, |x, y| Some(test.holds(x, y).into()));

    Action::Exit => false;
    Action::ExitIf(Test::Equal, x, y) => registers.fail(Test::Equal, *x, *y);
    Action::ExitIf(Test::Unequal, x, y) => registers.fail(Test::Unequal, *x, *y);
    Action::ExitIf(Test::Below, x, y) => registers.fail(Test::Below, *x, *y);
    Action::ExitIf(Test::NotBelow, x, y) => registers.fail(Test::NotBelow, *x, *y);
    Action::ExitIf(Test::Less, x, y) => registers.fail(Test::Less, *x, *y);
    Action::ExitIf(Test::NotLess, x, y) => registers.fail(Test::NotLess, *x, *y);
    Action::ExitIfShorter { height } => state.stack.len() >= usize::from(*height);
    Action::ExitIfKind { kind, depth } => state.stack.get(index_at(&state.stack, *depth)).is_some_and(|value| Kind::of(value) != Some(*kind));

    Action::Take { to, kind, depth: 0 } => registers.accept(*to, take(&mut state.stack, *kind, 0));
    Action::Take { to, kind, depth } => registers.accept(*to, take(&mut state.stack, *kind, *depth));
    Action::TakeReturn { to, kind } => registers.accept(*to, take(&mut state.returns, *kind, 0));
    Action::Put { from, kind, depth: 0 } => put(state, kind.value(registers.get(*from)), 0);
    Action::Put { from, kind, depth } => put(state, kind.value(registers.get(*from)), *depth);
    Action::PutFunction { function, depth } => put(state, state.functions.id(*function), *depth);
    Action::PutReturn { from, kind } => push(&mut state.returns, kind.value(registers.get(*from)), state.meters.max_ram);
    Action::TakeFunction { function } => take_function(state, *function);
    Action::Lift { depth: 1 } => rotate(state, 1, lift);
    Action::Lift { depth } => rotate(state, *depth, lift);
    Action::Sink { depth } => rotate(state, *depth, sink);

    Action::Fetch { to, kind, slot } => registers.index(slot).is_some_and(|index| registers.accept(*to, executor.fetch(index, *kind)));
    Action::Store { from, kind, slot } => registers.index(slot).is_some_and(|index| store(state, index, *kind, registers.get(*from)));
    Action::PushFrame { resume } => push_frame(state, *resume);
    Action::PopFrame { resume } => pop_frame(state, *resume);

    Action::Jump(edge) => true, => edge;
    Action::ExitIfElseJump(Test::Equal, x, y, edge) => registers.fail(Test::Equal, *x, *y), => edge;
    Action::ExitIfElseJump(Test::Unequal, x, y, edge) => registers.fail(Test::Unequal, *x, *y), => edge;
    Action::ExitIfElseJump(Test::Below, x, y, edge) => registers.fail(Test::Below, *x, *y), => edge;
    Action::ExitIfElseJump(Test::NotBelow, x, y, edge) => registers.fail(Test::NotBelow, *x, *y), => edge;
    Action::ExitIfElseJump(Test::Less, x, y, edge) => registers.fail(Test::Less, *x, *y), => edge;
    Action::ExitIfElseJump(Test::NotLess, x, y, edge) => registers.fail(Test::NotLess, *x, *y), => edge;
    Action::PushFrameAndJump(resume, edge) => push_frame(state, *resume), => edge;
    Action::PopFrameAndJump(resume, edge) => pop_frame(state, *resume), => edge;
    Action::Step { at, byte, tally } => executor.step(*at, *byte, tally);
}

impl Registers {
    #[inline(always)]
    fn accept(&mut self, register: Register, bits: Option<u64>) -> bool {
        bits.is_some_and(|bits| self.set(register, bits))
    }

    #[inline(always)]
    fn words(&mut self, on: &Binary, operation: impl FnOnce(u64, u64) -> Option<u64>) -> bool {
        self.accept(on.to, operation(self.get(on.x), self.get(on.y)))
    }

    #[inline(always)]
    fn ints(&mut self, on: &Binary, operation: impl FnOnce(u32, u32) -> Option<u32>) -> bool {
        self.words(on, |x, y| operation(x as u32, y as u32).map(u64::from))
    }

    #[inline(always)]
    fn longs(&mut self, on: &Binary, operation: impl FnOnce(i64, i64) -> Option<i64>) -> bool {
        self.words(on, |x, y| operation(x as i64, y as i64).map(i64::cast_unsigned))
    }

    #[inline(always)]
    fn index(&self, slot: &Slot) -> Option<usize> {
        let number = self.get(slot.register) as u32;
        (number > slot.above).then(|| number as usize - 1)
    }

    #[inline(always)]
    fn fail(&self, test: Test, x: Register, y: Register) -> bool {
        !test.holds(self.get(x), self.get(y))
    }
}

/// The index of the value with `depth` values above it. Past the bottom it is no index at all.
#[inline(always)]
fn index_at(stack: &[Value], depth: u8) -> usize {
    stack.len().wrapping_sub(usize::from(depth) + 1)
}

#[inline(always)]
fn take(stack: &mut Vec<Value>, kind: Kind, depth: u8) -> Option<u64> {
    let index = index_at(stack, depth);
    let bits = kind.unbox(stack.get(index)?)?;
    if depth > 0 {
        lift(stack, index);
    }
    // It owns no memory.
    mem::forget(stack.pop());
    Some(bits)
}

#[inline(always)]
fn push<T>(stack: &mut Vec<T>, entry: T, max_ram: u64) -> bool {
    push_within(stack, entry, max_ram);
    true
}

#[inline(always)]
fn push_frame(state: &mut RunState, resume: Address) -> bool {
    push(&mut state.frames, Frame::resuming(resume), state.meters.max_ram)
}

#[inline(always)]
fn pop_frame(state: &mut RunState, resume: Address) -> bool {
    state.frames.pop_if(|frame| frame.resume == resume).is_some()
}

#[inline(always)]
fn put(state: &mut RunState, value: Value, depth: u8) -> bool {
    if depth == 0 {
        return push(&mut state.stack, value, state.meters.max_ram);
    }
    let index = state.stack.len() - usize::from(depth);
    insert_within(&mut state.stack, index, value, state.meters.max_ram);
    true
}

#[inline(always)]
fn take_function(state: &mut RunState, function: u32) -> bool {
    let id = &state.functions.defined[function as usize].id;
    state.stack.pop_if(|top| top == id).is_some()
}

#[inline(always)]
fn rotate(state: &mut RunState, depth: u8, turn: impl FnOnce(&mut [Value], usize)) -> bool {
    let index = index_at(&state.stack, depth);
    turn(&mut state.stack, index);
    true
}

/// Writes only over a value of one cell, so that the RAM in use stays as it is.
#[inline(always)]
fn store(state: &mut RunState, index: usize, kind: Kind, bits: u64) -> bool {
    let Some(variable) = state.variables.get_mut(index) else { return false };
    let is_one_cell = variable.is_one_cell();
    if is_one_cell {
        // One cell owns no memory.
        mem::forget(mem::replace(variable, kind.value(bits)));
    }
    is_one_cell
}
