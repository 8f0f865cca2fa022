//! How one operation leads to the next.
//!
//! This is threaded code. Each operation holds the function that does it, its
//! *handler*, which ends by calling the handler of the next. An optimiser
//! turns such a call into a jump, which makes it the fastest dispatch that
//! safe Rust has. Nothing relies on that: the calls all return after a *slice*
//! of work, so the native stack is bounded either way.

use crate::consensus::vm::{
    program::Address,
    run::{Halt, Run},
    state::RunState,
    tuned::{
        operation::{ExitId, Jump, Place, Start},
        pending::{Pending, Reserve},
        registers::{Kind, Move, Register, Registers},
    },
};

/// A slice ends at the first jump after this much work. It is short wherever
/// each operation may take a frame of the native stack.
const SLICE_WORK: i64 = if cfg!(all(
    not(debug_assertions),
    any(target_arch = "x86_64", target_arch = "aarch64")
)) {
    3_000
} else {
    200
};

/// Takes its operation, those after it, and the result of the one before.
pub(super) type Handler = fn(&mut Registers, &mut Executor<'_>, &Threaded, &[Threaded], u64);

/// The operands of any operation. Each action reads only those that it has.
/// With one layout for all, a handler need not check which operation it got.
#[derive(Clone, Copy, Default)]
pub(super) struct Operands {
    pub(super) to: Register,
    pub(super) x: Register,
    pub(super) y: Register,
    pub(super) z: Register,
    pub(super) kind: Kind,
    /// A depth, or the byte of an instruction.
    pub(super) small: u8,
    /// A function's index, or a slot's floor.
    pub(super) number: u32,
    pub(super) address: Address,
    /// The jump that follows. `Step` keeps what is pending here, and `Move`
    /// its moves, so no jump is fused with them.
    pub(super) jump: Jump,
}

/// Where an operation's side exit leads.
#[derive(Clone, Copy)]
enum Side {
    Trace(Place),
    Exit(ExitId),
}

/// An operation in the form that is run.
pub(in crate::consensus::vm::tuned) struct Threaded {
    handler: Handler,
    operands: Operands,
    side: Side,
}

impl Threaded {
    pub(super) fn new(handler: Handler, operands: Operands, exit: ExitId) -> Self {
        Self {
            handler,
            operands,
            side: Side::Exit(exit),
        }
    }

    /// Makes its side exit lead to the trace at `place`. That is always a
    /// later place, so only a jump can close a loop.
    pub(in crate::consensus::vm::tuned) fn link_side_to(&mut self, place: Place) {
        self.side = Side::Trace(place);
    }
}

/// Why a slice has ended.
#[derive(Clone, Copy)]
pub(in crate::consensus::vm::tuned) enum Stop {
    Exit(ExitId),
    /// A jump has been made, but the slice is used up or the reserve no longer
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
    reserve: Reserve,
    work_left: i64,
    saved: u64,
    stop: Stop,
    failure: Option<Failure>,
}

/// Runs `code` from `place`. The `reserve` must fit.
#[inline]
pub(in crate::consensus::vm::tuned) fn run_slice(
    run: &mut Run<'_>,
    code: &[Threaded],
    registers: &mut Registers,
    reserve: Reserve,
    place: Place,
) -> Slice {
    let mut executor = Executor {
        run: run.reborrow(),
        code,
        reserve,
        work_left: SLICE_WORK,
        saved: 0,
        stop: Stop::EndOfCode,
        failure: None,
    };
    // The translator runs each operation alone. One that expects its x from
    // the operation before finds the same value in the register.
    let first = code.get(usize::from(place.0));
    let previous = first.map_or(0, |first| registers.get(first.operands.x));
    executor.go_to(place, registers, previous);
    Slice {
        stop: executor.stop,
        failure: executor.failure,
        work: SLICE_WORK.abs_diff(executor.work_left),
        saved: executor.saved,
    }
}

impl Executor<'_> {
    #[inline(always)]
    pub(super) fn state(&mut self) -> &mut RunState {
        self.run.state
    }

    #[inline(always)]
    pub(super) fn max_variables(&self) -> u32 {
        self.run.policy.max_variables
    }

    /// Has the step function run an instruction. Gives whether the trace may
    /// go on.
    #[inline(always)]
    pub(super) fn step(&mut self, address: Address, byte: u8, pending: &Pending) -> bool {
        pending.settle(self.run.state.meters_mut());
        self.count_work(pending);
        let height_before = self.run.state.stack().len();
        match self.run.step_at(address, byte) {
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

    #[inline(always)]
    fn count_work(&mut self, pending: &Pending) {
        self.saved += pending.saved();
        self.work_left -= pending.work() as i64;
    }

    #[inline(always)]
    fn go_to(&mut self, place: Place, registers: &mut Registers, previous: u64) {
        if let Some([first, rest @ ..]) = self.code.get(usize::from(place.0)..) {
            (first.handler)(registers, self, first, rest, previous);
        }
    }
}

/// Marks its path as the less likely one. That also keeps the test before it a
/// branch: as a conditional move it would hold up all that follows.
#[cold]
#[inline(always)]
fn unlikely() {}

/// All that an [`Action`] works on.
pub(super) struct Scope<'s, 'a> {
    pub(super) registers: &'s mut Registers,
    pub(super) executor: &'s mut Executor<'a>,
    pub(super) operands: &'s Operands,
    /// The result of the operation before. Taking it from here spares the wait
    /// for a register that has only just been written.
    pub(super) previous: u64,
}

/// What an operation does. It is a type, so that [`handler`] is compiled for
/// each action with all its choices made.
pub(super) trait Action {
    /// Whether handlers are also compiled that do this and then jump.
    const FUSES_WITH_JUMP: bool = false;

    /// Gives the result, or 0 for an action that has none. `None` takes the
    /// side exit.
    fn perform(scope: Scope<'_, '_>) -> Option<u64>;
}

/// How a handler goes on after its action: to the next operation, ...
pub(super) const NEXT: u8 = 0;
/// ... by a jump that has no moves and leaves the RAM in use as it is, ...
pub(super) const SIMPLE_JUMP: u8 = 1;
/// ... or by any jump.
pub(super) const JUMP: u8 = 2;

pub(super) fn is_simple(jump: &Jump) -> bool {
    jump.moves == [Move::default(); 2] && !jump.pending.changes_ram()
}

pub(super) fn handler<A: Action, const THEN: u8>(
    registers: &mut Registers,
    executor: &mut Executor<'_>,
    operation: &Threaded,
    rest: &[Threaded],
    previous: u64,
) {
    let scope = Scope {
        registers,
        executor,
        operands: &operation.operands,
        previous,
    };
    let Some(result) = A::perform(scope) else {
        unlikely();
        match operation.side {
            Side::Trace(place) => executor.go_to(place, registers, 0),
            Side::Exit(exit) => executor.stop = Stop::Exit(exit),
        }
        return;
    };
    if THEN != NEXT {
        jump::<THEN>(registers, executor, &operation.operands.jump);
    } else if let [next, rest @ ..] = rest {
        (next.handler)(registers, executor, next, rest, result);
    }
}

#[inline(always)]
fn jump<const THEN: u8>(registers: &mut Registers, executor: &mut Executor<'_>, jump: &Jump) {
    let meters = executor.run.state.meters_mut();
    let reserve_fits = if THEN == SIMPLE_JUMP {
        // The reserve's RAM fitted at the last settlement, and so still does.
        jump.pending.settle_gas_and_peak(meters);
        executor.reserve.fits_gas(meters)
    } else {
        registers.make_moves(&jump.moves);
        jump.pending.settle(meters);
        executor.reserve.fits(meters)
    };
    executor.count_work(&jump.pending);
    if reserve_fits && executor.work_left >= 0 {
        executor.go_to(jump.target.place, registers, 0);
    } else {
        unlikely();
        executor.stop = Stop::Before(jump.target);
    }
}
