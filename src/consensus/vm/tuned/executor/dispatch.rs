//! How one operation leads to the next.
//!
//! This is threaded code. Each operation holds the function that does it, its
//! *handler*, which ends by calling the handler of the next. An optimiser
//! turns such a call into a jump, which makes it the fastest dispatch that
//! safe Rust has. Nothing relies on that: the calls all return after a *slice*
//! of work, so the native stack is bounded either way.

use super::fuel::{Cost, Fuel};
use crate::consensus::vm::{
    program::Address,
    run::{Halt, Run},
    state::RunState,
    tuned::{
        operation::{ExitId, Place, Start},
        pending::{RamEffect, Reserve, unlikely},
        registers::{Kind, Move, Register, Registers},
    },
};

/// Takes the result of the operation before, and the code from its own
/// operation on. Gives the fuel as it is when the slice ends.
pub(super) type Handler = fn(&mut Registers, &mut Executor<'_>, u64, Fuel, &[Threaded]) -> Fuel;

/// The operands of any operation. Each action reads only those that it has.
/// With one layout for all, a handler need not check which operation it got.
#[derive(Clone, Copy, Default)]
pub(super) struct Operands {
    pub(super) to: Register,
    pub(super) x: Register,
    pub(super) y: Register,
    pub(super) z: Register,
    /// What y holds, if it is a constant.
    pub(super) immediate: u64,
    pub(super) kind: Kind,
    /// A depth, a count of slots, or the byte of an instruction.
    pub(super) small: u8,
    /// A function's index, or a slot's floor.
    pub(super) number: u32,
    pub(super) address: Address,
    pub(super) moves: [Move; 2],

    // These are of the jump that follows. `Interpret` uses the first two
    // itself, so no jump is fused with it.
    pub(super) cost: Cost,
    pub(super) ram: RamEffect,
    pub(super) target: Start,
}

/// An operation in the form that is run. The alignment rounds its size up to a
/// power of two, so that a jump finds its target by a shift.
#[repr(align(16))]
pub(in crate::consensus::vm::tuned) struct Threaded {
    pub(super) handler: Handler,
    pub(super) operands: Operands,
    pub(super) exit: ExitId,
    /// The trace of that exit, or [`Place::NOWHERE`].
    pub(super) side_trace: Place,
}

/// Why a slice has ended.
#[derive(Clone, Copy)]
pub(in crate::consensus::vm::tuned) enum Stop {
    Exit(ExitId),
    /// A jump has been made, but the fuel is used up or the reserve no longer
    /// fits.
    Before(Start),
    /// The last operation is done. That is so only while a trace is recorded.
    EndOfCode,
}

/// The step function has halted the run.
pub(in crate::consensus::vm::tuned) struct Failure {
    pub(in crate::consensus::vm::tuned) halt: Halt,
    /// The height of the machine's stack before that instruction.
    pub(in crate::consensus::vm::tuned) height_before: usize,
}

/// What a slice came to. Its work is that which it has settled.
pub(in crate::consensus::vm::tuned) struct Slice {
    pub(in crate::consensus::vm::tuned) stop: Stop,
    pub(in crate::consensus::vm::tuned) failure: Option<Failure>,
    pub(in crate::consensus::vm::tuned) work: u64,
    pub(in crate::consensus::vm::tuned) saved: u64,
}

pub(super) struct Executor<'a> {
    run: Run<'a>,
    code: &'a [Threaded],
    /// Where the last simple jump went, and the code from there on.
    last_target: (Place, &'a [Threaded]),
    reserve: Reserve,
    /// Where the fuel's count of gas stood when the gas meter was last right.
    gas_start: u64,
    stop: Stop,
    failure: Option<Failure>,
}

/// Runs `code` from `place`. The `reserve` must fit.
#[inline]
pub(super) fn run_slice(
    run: &mut Run<'_>,
    code: &[Threaded],
    registers: &mut Registers,
    reserve: Reserve,
    place: Place,
) -> Slice {
    let mut executor = Executor {
        run: run.reborrow(),
        code,
        last_target: (Place(0), code),
        reserve,
        gas_start: 0,
        stop: Stop::EndOfCode,
        failure: None,
    };
    let mut fuel = Fuel::NEW;
    executor.allow_gas(&mut fuel);
    if let Some(code @ [first, ..]) = executor.code_from(place) {
        fuel = (first.handler)(registers, &mut executor, 0, fuel, code);
    }
    executor.charge_gas(fuel);
    Slice {
        stop: executor.stop,
        failure: executor.failure,
        work: fuel.work(),
        saved: fuel.saved(),
    }
}

impl<'a> Executor<'a> {
    #[inline(always)]
    pub(super) fn state(&mut self) -> &mut RunState {
        self.run.state
    }

    #[inline(always)]
    pub(super) fn max_variables(&self) -> u32 {
        self.run.policy.max_variables
    }

    #[inline(always)]
    fn code_from(&self, place: Place) -> Option<&'a [Threaded]> {
        self.code.get(usize::from(place.0)..)
    }

    /// [`code_from`](Self::code_from) for a simple jump, which mostly goes where the
    /// last one did. The processor foresees that, and so starts on the next
    /// round of a loop without waiting to load `place`.
    #[inline(always)]
    fn loop_target(&mut self, place: Place) -> Option<&'a [Threaded]> {
        if place != self.last_target.0 {
            unlikely();
            self.last_target = (place, self.code_from(place)?);
        }
        Some(self.last_target.1)
    }

    /// Lets `fuel` count all the gas that is left but the reserve. So it is
    /// used up as soon as the reserve's gas no longer fits.
    #[inline(always)]
    fn allow_gas(&mut self, fuel: &mut Fuel) {
        let spare_gas = self.reserve.spare_gas(self.run.state.meters());
        self.gas_start = fuel.allow_gas(spare_gas);
    }

    /// Puts on the meter the gas that `fuel` has counted.
    #[inline(always)]
    fn charge_gas(&mut self, fuel: Fuel) {
        let gas = fuel.gas_since(self.gas_start);
        self.run.state.meters_mut().charge_unchecked(gas);
    }

    /// Settles what is pending, and has the step function run an instruction.
    /// Gives whether the trace may go on.
    #[inline(always)]
    pub(super) fn interpret(&mut self, byte: u8, operands: &Operands, fuel: &mut Fuel) -> bool {
        fuel.burn(operands.cost);
        self.charge_gas(*fuel);
        operands.ram.apply(self.run.state.meters_mut());
        let height_before = self.run.state.stack().len();
        let result = self.run.step_at(operands.address, byte);
        self.allow_gas(fuel);
        match result {
            Ok(()) => self.reserve.fits(self.run.state.meters()),
            Err(halt) => {
                self.fail(halt, height_before);
                false
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, halt: Halt, height_before: usize) {
        self.failure = Some(Failure {
            halt,
            height_before,
        });
    }
}

/// All that an [`Action`] works on.
pub(super) struct Scope<'s, 'a> {
    pub(super) registers: &'s mut Registers,
    pub(super) executor: &'s mut Executor<'a>,
    pub(super) fuel: &'s mut Fuel,
    pub(super) operands: &'s Operands,
    /// The result of the operation before.
    pub(super) previous: u64,
}

/// Whether handlers are also compiled that do an action and then jump.
pub(super) enum Fuses {
    Never,
    WithSimpleJump,
    WithAnyJump,
}

/// What an operation does. It is a type, so that [`handler`] is compiled for
/// each action with all its choices made.
pub(super) trait Action {
    const FUSES: Fuses = Fuses::Never;

    /// Gives the result, or 0 for an action that has none. `None` takes the
    /// side exit.
    fn perform(scope: Scope<'_, '_>) -> Option<u64>;
}

/// How a handler goes on after its action: to the next operation, ...
pub(super) const NEXT: u8 = 0;
/// ... by a jump that leaves the RAM in use as it is, as loops do, ...
pub(super) const SIMPLE_JUMP: u8 = 1;
/// ... or by any jump.
pub(super) const JUMP: u8 = 2;

pub(super) fn handler<A: Action, const THEN: u8>(
    registers: &mut Registers,
    executor: &mut Executor<'_>,
    previous: u64,
    mut fuel: Fuel,
    code: &[Threaded],
) -> Fuel {
    // The last entry of the code is no operation, and only marks its end.
    let [operation, next, ..] = code else {
        unlikely();
        return fuel;
    };
    let scope = Scope {
        registers,
        executor,
        fuel: &mut fuel,
        operands: &operation.operands,
        previous,
    };
    match A::perform(scope) {
        None => {
            unlikely();
            take_side_exit(registers, executor, fuel, operation)
        }
        Some(result) if THEN == NEXT => {
            (next.handler)(registers, executor, result, fuel, &code[1..])
        }
        Some(_) => jump::<THEN>(registers, executor, fuel, &operation.operands),
    }
}

#[inline(always)]
fn take_side_exit(
    registers: &mut Registers,
    executor: &mut Executor<'_>,
    fuel: Fuel,
    operation: &Threaded,
) -> Fuel {
    if let Some(code @ [first, ..]) = executor.code_from(operation.side_trace) {
        return (first.handler)(registers, executor, 0, fuel, code);
    }
    unlikely();
    executor.stop = Stop::Exit(operation.exit);
    fuel
}

#[inline(always)]
fn jump<const THEN: u8>(
    registers: &mut Registers,
    executor: &mut Executor<'_>,
    mut fuel: Fuel,
    jump: &Operands,
) -> Fuel {
    fuel.burn(jump.cost);
    let meters = executor.run.state.meters_mut();
    let target = if THEN == SIMPLE_JUMP {
        // The reserve's RAM fitted at the last settlement, and so still does.
        jump.ram.raise_peak(meters);
        executor.loop_target(jump.target.place)
    } else {
        jump.ram.apply(meters);
        if executor.reserve.fits_ram(meters) {
            executor.code_from(jump.target.place)
        } else {
            None
        }
    };
    if !fuel.is_used_up()
        && let Some(code @ [first, ..]) = target
    {
        return (first.handler)(registers, executor, 0, fuel, code);
    }
    unlikely();
    executor.stop = Stop::Before(jump.target);
    fuel
}
