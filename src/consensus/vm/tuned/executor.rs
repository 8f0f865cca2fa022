//! Runs translated code.
//!
//! Each operation has a function of its own, which ends by calling the next one's. An optimiser
//! turns such a call into a jump, which makes this the fastest dispatch that safe Rust has. Nothing
//! relies on that: a chain of calls ends after [`HOPS`] stretches of [`STRETCH`] operations.

use alloc::vec::Vec;
use core::mem;

use super::operations::{
    Action, Binary, Edge,
    Kind::{self, Int},
    Margin, Register, Registers, Slot, Tally,
    Test::{self, *},
};
use crate::consensus::{
    value::Value,
    vm::{
        program::Address,
        run::{Halt, Run},
        stack::{lift, make_room, sink},
        state::{Frame, Unmetered},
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
        let handler = match action.edge() {
            Some(edge) if edge.has_moves() => handler::<true>(&action),
            _ => handler::<false>(&action),
        };
        Self {
            handler,
            action,
            exit,
            next: index + 1,
        }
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
    /// RAM in use below this is no new peak, and leaves room for the margin.
    quiet_ram: u64,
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
    let quiet_ram = margin.quiet_ram(run.state.meters());
    let mut executor = Executor {
        run: run.reborrow(),
        operations,
        margin,
        quiet_ram,
        hops_left: 0,
        fault: None,
    };
    while (place as usize) < operations.len() {
        executor.hops_left = HOPS + 1;
        place = executor.hop(registers, place);
    }
    (place, executor.fault)
}

impl Executor<'_> {
    /// Goes on at `place`, or gives it to the loop above.
    #[inline(always)]
    fn hop(&mut self, registers: &mut Registers, place: u32) -> u32 {
        self.hops_left -= 1;
        let (Some(first), 1..) = (self.operations.get(place as usize), self.hops_left) else {
            return rarely(place);
        };
        let rest = &self.operations[place as usize + 1..];
        (first.handler)(registers, self, first, &rest[..rest.len().min(STRETCH - 1)])
    }

    #[inline(always)]
    fn cross<const MOVES: bool>(
        &mut self,
        registers: &mut Registers,
        edge: &Edge,
        from: &Operation,
    ) -> u32 {
        if MOVES {
            edge.make_moves(registers);
        }
        let meters = self.run.state.meters_mut();
        let fits = if meters.ram() + u64::from(edge.tally.ram_rise) < self.quiet_ram {
            edge.tally.settle_below_the_peak(meters);
            meters.gas_left() >= self.margin.gas
        } else {
            rarely(());
            edge.tally.settle(meters);
            self.quiet_ram = self.margin.quiet_ram(meters);
            self.margin.fits(meters)
        };
        if fits {
            self.hop(registers, edge.target)
        } else {
            rarely(from.next)
        }
    }

    #[inline(always)]
    fn step(&mut self, at: Address, byte: u8, tally: &Tally) -> bool {
        tally.settle(self.run.state.meters_mut());
        let height_before = self.run.state.stack().len();
        match self.run.step_at(at, byte) {
            Ok(()) => self.margin.fits(self.run.state.meters()),
            Err(halt) => {
                self.fault = Some(Fault {
                    halt,
                    height_before,
                });
                false
            }
        }
    }

    #[inline(always)]
    fn fetch(&self, index: usize, kind: Kind) -> Option<u64> {
        match self.run.state.variables().get(index) {
            Some(variable) => kind.unbox(variable),
            None => {
                (kind == Kind::Nil && index < self.run.policy.max_variables as usize).then_some(0)
            }
        }
    }
}

/// Keeps a test a predicted branch. As a conditional move it would hold up all that follows.
#[cold]
#[inline(always)]
fn rarely<T>(result: T) -> T {
    result
}

/// Makes [`handler`] from what each action does, which is false if it takes its exit.
///
/// A `where` picks a handler that is made for one case, and is not checked again when it runs.
/// `with room in` names a stack that the action pushes onto, and `then` the edge that it crosses.
macro_rules! handlers {
    (|$registers:ident, $executor:ident, $state:ident| $(
        [$action:pat $(, where $case:expr)?] $(with room in $stack:ident)? => $passes:expr $(, then $edge:expr)?;
    )*) => {
        #[allow(unused_variables, unreachable_code, reason = "the handlers share one outline")]
        fn handler<const MOVES: bool>(action: &Action) -> Handler {
            match action {
                $($action $(if $case)? => |$registers, $executor, operation, rest| {
                    let $action = &operation.action else { return rarely(operation.exit) };
                    let $state = &mut $executor.run.state.unmetered();
                    $(if $state.$stack.len() == $state.$stack.capacity() {
                        return grow($state.$stack, $state.meters.max_ram(), operation);
                    })?
                    if !$passes {
                        return $executor.hop($registers, rarely(operation.exit));
                    }
                    $(return $executor.cross::<MOVES>($registers, $edge, operation);)?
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
    [Action::Set { to, high, low }] => registers.set(*to, u64::from(*high) << 32 | u64::from(*low));
    [Action::Move { to, from }] => registers.set(*to, registers.get(*from));
    [Action::Add(on)] => registers.ints(on, |x, y| Some(x.wrapping_add(y)));
    [Action::Sub(on)] => registers.ints(on, |x, y| Some(x.wrapping_sub(y)));
    [Action::Mul(on)] => registers.ints(on, |x, y| Some(x.wrapping_mul(y)));
    [Action::MulAdd(on, addend)] => {
        let addend = registers.get(*addend) as u32;
        registers.ints(on, |x, y| Some(x.wrapping_mul(y).wrapping_add(addend)))
    };
    [Action::Div(on)] => registers.ints(on, u32::checked_div);
    [Action::Rem(on)] => registers.words(on, u64::checked_rem);
    [Action::BitAnd(on)] => registers.words(on, |x, y| Some(x & y));
    [Action::BitOr(on)] => registers.words(on, |x, y| Some(x | y));
    [Action::BitXor(on)] => registers.words(on, |x, y| Some(x ^ y));
    [Action::Add64(on)] => registers.longs(on, i64::checked_add);
    [Action::Sub64(on)] => registers.longs(on, i64::checked_sub);
    [Action::Mul64(on)] => registers.longs(on, i64::checked_mul);
    [Action::Div64(on)] => registers.longs(on, |x, y| divide_longs(x, y).ok());
    [Action::Rem64(on)] => registers.longs(on, |x, y| remainder_of_longs(x, y).ok());
    [Action::Flag(on, test)] => registers.words(on, |x, y| Some(test.holds(x, y).into()));

    [Action::Exit] => false;
    [Action::ExitIf(test, x, y), where *test == Equal] => registers.fail(Equal, *x, *y);
    [Action::ExitIf(test, x, y), where *test == Unequal] => registers.fail(Unequal, *x, *y);
    [Action::ExitIf(test, x, y), where *test == Below] => registers.fail(Below, *x, *y);
    [Action::ExitIf(test, x, y), where *test == NotBelow] => registers.fail(NotBelow, *x, *y);
    [Action::ExitIf(test, x, y), where *test == Less] => registers.fail(Less, *x, *y);
    [Action::ExitIf(_not_less, x, y)] => registers.fail(NotLess, *x, *y);
    [Action::ExitIfShorter { height }] => state.stack.len() >= usize::from(*height);
    [Action::ExitIfKind { kind, depth }] => state.stack.get(index_at(state.stack, *depth)).is_some_and(|value| Kind::of(value) != Some(*kind));

    [Action::Take { to, kind, depth }, where (*kind, *depth) == (Int, 0)] => registers.accept(*to, take(state.stack, Int, 0));
    [Action::Take { to, kind, depth }, where *depth == 0] => registers.accept(*to, take(state.stack, *kind, 0));
    [Action::Take { to, kind, depth }] => registers.accept(*to, take(state.stack, *kind, *depth));
    [Action::TakeReturn { to, kind }] => registers.accept(*to, take(state.return_stack, *kind, 0));
    [Action::Put { from, kind, depth }, where (*kind, *depth) == (Int, 0)] with room in stack => push(state.stack, Int.value(registers.get(*from)));
    [Action::Put { from, kind, depth }, where *depth == 0] with room in stack => push(state.stack, kind.value(registers.get(*from)));
    [Action::Put { from, kind, depth }] with room in stack => put(state.stack, kind.value(registers.get(*from)), *depth);
    [Action::PutFunction { function, depth }] with room in stack => put(state.stack, state.functions.id(*function), *depth);
    [Action::PutReturn { from, kind }] with room in return_stack => push(state.return_stack, kind.value(registers.get(*from)));
    [Action::TakeFunction { function }] => take_function(state, *function);
    [Action::Lift { depth }, where *depth == 1] => rotate(state, 1, lift);
    [Action::Lift { depth }] => rotate(state, *depth, lift);
    [Action::Sink { depth }] => rotate(state, *depth, sink);

    [Action::Fetch { to, kind, slot }, where *kind == Int] => registers.index(slot).is_some_and(|index| registers.accept(*to, executor.fetch(index, Int)));
    [Action::Fetch { to, kind, slot }] => registers.index(slot).is_some_and(|index| registers.accept(*to, executor.fetch(index, *kind)));
    [Action::Store { from, kind, slot }, where *kind == Int] => registers.index(slot).is_some_and(|index| store(state, index, Int, registers.get(*from)));
    [Action::Store { from, kind, slot }] => registers.index(slot).is_some_and(|index| store(state, index, *kind, registers.get(*from)));
    [Action::PushFrame { resume }] with room in frames => push(state.frames, Frame::resuming(*resume));
    [Action::PopFrame { resume }] => pop_frame(state, *resume);

    [Action::Jump(edge)] => true, then edge;
    [Action::ExitIfElseJump(test, x, y, edge), where *test == Equal] => registers.fail(Equal, *x, *y), then edge;
    [Action::ExitIfElseJump(test, x, y, edge), where *test == Unequal] => registers.fail(Unequal, *x, *y), then edge;
    [Action::ExitIfElseJump(test, x, y, edge), where *test == Below] => registers.fail(Below, *x, *y), then edge;
    [Action::ExitIfElseJump(test, x, y, edge), where *test == NotBelow] => registers.fail(NotBelow, *x, *y), then edge;
    [Action::ExitIfElseJump(test, x, y, edge), where *test == Less] => registers.fail(Less, *x, *y), then edge;
    [Action::ExitIfElseJump(_not_less, x, y, edge)] => registers.fail(NotLess, *x, *y), then edge;
    [Action::PushFrameAndJump(resume, edge)] with room in frames => push(state.frames, Frame::resuming(*resume)), then edge;
    [Action::PopFrameAndJump(resume, edge)] => pop_frame(state, *resume), then edge;
    [Action::Step { at, byte, tally }] => executor.step(*at, *byte, tally);
}

/// Makes room, and has `operation` start again. So a handler calls nothing that comes back to it,
/// and saves no registers.
#[cold]
#[inline(never)]
fn grow<T>(stack: &mut Vec<T>, max_ram: u64, operation: &Operation) -> u32 {
    make_room(stack, 1, max_ram);
    operation.next - 1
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
        self.words(on, |x, y| {
            operation(x as i64, y as i64).map(i64::cast_unsigned)
        })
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
fn push<T>(stack: &mut Vec<T>, entry: T) -> bool {
    stack.push(entry);
    true
}

#[inline(always)]
fn pop_frame(state: &mut Unmetered<'_>, resume: Address) -> bool {
    state
        .frames
        .pop_if(|frame| frame.resume == resume)
        .is_some()
}

#[inline(always)]
fn put(stack: &mut Vec<Value>, value: Value, depth: u8) -> bool {
    stack.push(value);
    let index = index_at(stack, depth);
    sink(stack, index);
    true
}

#[inline(always)]
fn take_function(state: &mut Unmetered<'_>, function: u32) -> bool {
    let id = state.functions.id_ref(function);
    state.stack.pop_if(|top| top == id).is_some()
}

#[inline(always)]
fn rotate(state: &mut Unmetered<'_>, depth: u8, turn: impl FnOnce(&mut [Value], usize)) -> bool {
    let index = index_at(state.stack, depth);
    turn(state.stack, index);
    true
}

/// Writes only over a value of one cell, so that the RAM in use stays as it is.
#[inline(always)]
fn store(state: &mut Unmetered<'_>, index: usize, kind: Kind, bits: u64) -> bool {
    let Some(variable) = state.variables.get_mut(index) else {
        return false;
    };
    let is_one_cell = variable.is_one_cell();
    if is_one_cell {
        // One cell owns no memory.
        mem::forget(mem::replace(variable, kind.value(bits)));
    }
    is_one_cell
}
