//! Runs translated code.

use alloc::vec::Vec;

use super::{
    operations::{Action, Binary, Edge, Kind, Register, Registers, Test},
    translation::Translation,
};
use crate::consensus::{
    value::{CELL_RAM, Value},
    vm::{
        program::Address,
        run::{Run, Step},
        state::{Frame, insert_within, lift, push_within, sink},
        step::{divide_longs, remainder_of_longs},
    },
};

struct File<'a>(&'a mut Registers);

impl File<'_> {
    #[inline(always)]
    fn get(&self, register: Register) -> u64 {
        self.0[usize::from(register)]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, bits: u64) -> bool {
        self.0[usize::from(register)] = bits;
        true
    }

    #[inline(always)]
    fn bits(&mut self, on: &Binary, operation: impl FnOnce(u64, u64) -> Option<u64>) -> bool {
        operation(self.get(on.x), self.get(on.y)).is_some_and(|bits| self.set(on.to, bits))
    }

    #[inline(always)]
    fn ints(&mut self, on: &Binary, operation: impl FnOnce(u32, u32) -> Option<u32>) -> bool {
        self.bits(on, |x, y| operation(x as u32, y as u32).map(u64::from))
    }

    #[inline(always)]
    fn longs(&mut self, on: &Binary, operation: impl FnOnce(i64, i64) -> Option<i64>) -> bool {
        self.bits(on, |x, y| operation(x as i64, y as i64).map(i64::cast_unsigned))
    }

    #[inline(always)]
    fn fails(&self, test: Test, x: Register, y: Register) -> bool {
        !test.holds(self.get(x), self.get(y))
    }
}

/// The index of the value with `depth` values above it. Past the bottom it is no index at all.
#[inline(always)]
fn index_at(stack: &[Value], depth: u8) -> usize {
    stack.len().wrapping_sub(usize::from(depth) + 1)
}

/// A slot's index. Slot 0 gives none that a variable could have.
#[inline(always)]
fn index_of_slot(slot: u64) -> usize {
    (slot as u32).wrapping_sub(1) as usize
}

impl Translation {
    /// Runs from the operation `start` until it comes to an exit, or to the end of the operations,
    /// and gives that place.
    pub(super) fn execute(&mut self, run: &mut Run<'_>, start: u32) -> Step<u32> {
        let mut file = File(&mut self.registers);
        let operations = self.operations.as_slice();
        let margin = self.margin;
        let mut next = start as usize;
        while let Some(operation) = operations.get(next) {
            let state = &mut *run.state;
            next += 1;
            let goes_on = match &operation.action {
                Action::Set { to, high, low } => file.set(*to, u64::from(*high) << 32 | u64::from(*low)),
                Action::Move { to, from } => file.set(*to, file.get(*from)),
                Action::Add(on) => file.ints(on, |x, y| Some(x.wrapping_add(y))),
                Action::Sub(on) => file.ints(on, |x, y| Some(x.wrapping_sub(y))),
                Action::Mul(on) => file.ints(on, |x, y| Some(x.wrapping_mul(y))),
                Action::MulAdd(on, addend) => {
                    let addend = file.get(*addend) as u32;
                    file.ints(on, |x, y| Some(x.wrapping_mul(y).wrapping_add(addend)))
                }
                Action::Div(on) => file.ints(on, u32::checked_div),
                Action::Rem(on) => file.bits(on, u64::checked_rem),
                Action::BitAnd(on) => file.bits(on, |x, y| Some(x & y)),
                Action::BitOr(on) => file.bits(on, |x, y| Some(x | y)),
                Action::BitXor(on) => file.bits(on, |x, y| Some(x ^ y)),
                Action::Add64(on) => file.longs(on, i64::checked_add),
                Action::Sub64(on) => file.longs(on, i64::checked_sub),
                Action::Mul64(on) => file.longs(on, i64::checked_mul),
                Action::Div64(on) => file.longs(on, |x, y| divide_longs(x, y).ok()),
                Action::Rem64(on) => file.longs(on, |x, y| remainder_of_longs(x, y).ok()),
                Action::Flag(on, test) => file.bits(on, |x, y| Some(test.holds(x, y).into())),

                Action::Exit => false,
                Action::ExitIfEqual(x, y) => file.fails(Test::Equal, *x, *y),
                Action::ExitIfUnequal(x, y) => file.fails(Test::Unequal, *x, *y),
                Action::ExitIfBelow(x, y) => file.fails(Test::Below, *x, *y),
                Action::ExitIfNotBelow(x, y) => file.fails(Test::NotBelow, *x, *y),
                Action::ExitIfLess(x, y) => file.fails(Test::Less, *x, *y),
                Action::ExitIfNotLess(x, y) => file.fails(Test::NotLess, *x, *y),
                Action::ExitIfShorter { height } => state.stack.len() >= usize::from(*height),

                Action::Take { to, kind, depth } => {
                    let index = index_at(&state.stack, *depth);
                    state.stack.get(index).and_then(|value| kind.unbox(value)).is_some_and(|bits| {
                        lift(&mut state.stack, index);
                        forget_unboxed(&mut state.stack);
                        file.set(*to, bits)
                    })
                }
                Action::Put { from, kind, depth } => {
                    let index = state.stack.len() - usize::from(*depth);
                    insert_within(&mut state.stack, index, kind.value(file.get(*from)), state.meters.max_ram);
                    true
                }
                Action::TakeFunction { function } => {
                    let id = &state.functions.defined[*function as usize].id;
                    state.stack.pop_if(|top| top == id).is_some()
                }
                Action::PutFunction { function, depth } => {
                    let index = state.stack.len() - usize::from(*depth);
                    insert_within(
                        &mut state.stack,
                        index,
                        state.functions.id(*function),
                        state.meters.max_ram,
                    );
                    true
                }
                Action::Lift { depth } => {
                    let index = index_at(&state.stack, *depth);
                    lift(&mut state.stack, index);
                    true
                }
                Action::Sink { depth } => {
                    let index = index_at(&state.stack, *depth);
                    sink(&mut state.stack, index);
                    true
                }
                Action::TakeReturn { to, kind } => {
                    state.returns.last().and_then(|value| kind.unbox(value)).is_some_and(|bits| {
                        forget_unboxed(&mut state.returns);
                        file.set(*to, bits)
                    })
                }
                Action::PutReturn { from, kind } => {
                    push_within(&mut state.returns, kind.value(file.get(*from)), state.meters.max_ram);
                    true
                }
                Action::Fetch { to, kind, slot } => {
                    let index = index_of_slot(file.get(*slot));
                    let bits = match state.variables.get(index) {
                        Some(variable) => kind.unbox(variable),
                        None => {
                            (*kind == Kind::Nil && index < run.policy.max_variables as usize).then_some(0)
                        }
                    };
                    bits.is_some_and(|bits| file.set(*to, bits))
                }
                Action::Store { from, kind, slot } => {
                    let variable = state.variables.get_mut(index_of_slot(file.get(*slot)));
                    let variable = variable.filter(|old| old.ram() == CELL_RAM);
                    variable.map(|variable| *variable = kind.value(file.get(*from))).is_some()
                }

                Action::PushFrame { resume } => {
                    push_within(&mut state.frames, Frame::resuming(*resume), state.meters.max_ram);
                    true
                }
                Action::PopFrame { resume } => state.frames.pop_if(|frame| frame.resume == *resume).is_some(),
                Action::Jump(Edge { target, tally, to, from }) => {
                    file.set(*to, file.get(*from));
                    tally.settle(&mut state.meters);
                    next = *target as usize;
                    margin.fits(&state.meters)
                }
                Action::Step { at, tally } => {
                    tally.settle(&mut state.meters);
                    state.pc = *at;
                    let height = state.stack.len();
                    if let Err(halt) = run.step_once() {
                        self.restore_after_fault(run, *at, height, operation.exit);
                        return Err(halt);
                    }
                    margin.fits(&run.state.meters)
                }
            };
            if !goes_on {
                next = operation.exit as usize;
            }
        }
        Ok(next as u32)
    }

    /// Only for those who look at the machine after a rejection.
    #[cold]
    fn restore_after_fault(&self, run: &mut Run<'_>, at: Address, height_before: usize, exit: u32) {
        let Some(failed) = run.program.instruction(at) else { return };
        // After an underflow the shadow holds nothing but the results that never came.
        let below_operands = height_before.saturating_sub(failed.opcode.pops() as usize);
        self.exit(exit).shadow.restore(
            below_operands + failed.opcode.pushes() as usize,
            &self.registers,
            run.state,
        );
    }
}

/// Pops a value that is known to own nothing, without the test that dropping it would make.
#[inline(always)]
fn forget_unboxed(stack: &mut Vec<Value>) {
    core::mem::forget(stack.pop());
}
