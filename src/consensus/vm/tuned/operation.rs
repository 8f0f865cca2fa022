//! What traces are made of.

use super::{
    operator::Operator,
    pending::Pending,
    registers::{Kind, Move, Register, Unboxed},
};
use crate::consensus::vm::program::Address;

/// The index of an operation in the translated code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place(pub(super) u16);

/// The index of a side exit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ExitId(pub(super) u16);

/// `to = operator(x, y, z)`.
#[derive(Clone, Copy)]
pub(super) struct Formula {
    pub(super) operator: Operator,
    pub(super) to: Register,
    pub(super) x: Register,
    pub(super) y: Register,
    pub(super) z: Register,
}

/// The number of a variable's slot, which is guarded to be above `floor`.
/// That keeps out slot 0, and the variables that are in registers.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) register: Register,
    pub(super) floor: u32,
}

/// An operation that takes its side exit has changed nothing, but for
/// `ComputeAndGuard` and `Step`, which take it after their work.
///
/// A `depth` is the number of values above one on the machine's stack. Values
/// that are in registers do not count.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// Stands in for an operation before a jump.
    Nothing,
    /// Always takes the side exit.
    Exit,
    /// Makes both moves at once.
    Move([Move; 2]),

    /// Exits if the operator fails.
    Compute(Formula),
    /// Exits unless the register has this truth.
    Guard(Register, bool),
    /// `Compute` that cannot fail, and `Guard` on its result.
    ComputeAndGuard(Formula, bool),

    /// Exits unless the machine's stack has a value at this depth.
    GuardDepth {
        depth: u8,
    },
    /// Exits unless the machine's top value is there, and of another kind.
    GuardOtherKind(Kind),
    /// Moves a value from the stack to a register. Exits unless it is there,
    /// and of that kind.
    Take {
        to: Unboxed,
        depth: u8,
    },
    /// Moves a value from a register to the stack.
    Put {
        from: Unboxed,
        depth: u8,
    },
    /// Pops the id of this function. Exits on any other value.
    TakeFunction {
        function: u32,
    },
    PutFunction {
        function: u32,
        depth: u8,
    },
    /// Moves the value at this depth to the top.
    Lift {
        depth: u8,
    },
    /// Moves the top value to this depth.
    Sink {
        depth: u8,
    },
    /// `Take` from the top of the return stack.
    TakeReturn {
        to: Unboxed,
    },
    /// `Put` on top of the return stack.
    PutReturn {
        from: Unboxed,
    },

    /// Exits unless the slot is valid, and holds a value of that kind.
    Fetch {
        to: Unboxed,
        slot: Slot,
    },
    /// Exits unless the slot is in use, and holds a value of one cell.
    Store {
        from: Unboxed,
        slot: Slot,
    },
    /// Exits if the slot is in use.
    GuardNewSlot(Register),

    PushFrame {
        resume: Address,
    },
    /// Exits unless the innermost call resumes here.
    PopFrame {
        resume: Address,
    },

    /// Settles what is pending, and has the step function run the instruction
    /// `byte` at `address`. Exits if that halts the run, or leaves no room for
    /// the reserve.
    Step {
        address: Address,
        byte: u8,
        pending: Pending,
    },
}

impl Operation {
    /// The work of a jump, beyond that of the operation before it.
    pub(super) const JUMP_WORK: u16 = 8;
    /// The work of an operation that takes its exit, and of going on in that
    /// exit's trace.
    pub(super) const EXIT_WORK: u16 = 8;

    /// Its work, in the budget's units. That leaves out what the step function
    /// would do as well, such as a division, or all that `Step` has it do.
    pub(super) fn work(&self) -> u16 {
        match *self {
            // These are counted as a jump and as an exit.
            Self::Nothing | Self::Exit => 0,
            Self::Move(_) | Self::Compute(_) | Self::Guard(..) | Self::ComputeAndGuard(..) => 4,
            Self::GuardDepth { .. } | Self::GuardOtherKind(_) | Self::GuardNewSlot(_) => 4,
            Self::TakeReturn { .. } | Self::PutReturn { .. } => 6,
            Self::Fetch { .. } | Self::Store { .. } => 6,
            Self::PushFrame { .. } | Self::PopFrame { .. } => 6,
            Self::Take { depth, .. }
            | Self::Put { depth, .. }
            | Self::Lift { depth }
            | Self::Sink { depth } => 6 + 3 * u16::from(depth),
            Self::TakeFunction { .. } => 20,
            Self::PutFunction { depth, .. } => 20 + 3 * u16::from(depth),
            Self::Step { .. } => 6,
        }
    }

    /// The register that it computes or loads. The executor hands that value
    /// straight on to the next operation.
    pub(super) fn result(&self) -> Option<Register> {
        match self {
            Self::Compute(formula) | Self::ComputeAndGuard(formula, _) => Some(formula.to),
            Self::Take { to, .. } | Self::TakeReturn { to } | Self::Fetch { to, .. } => {
                Some(to.register)
            }
            _ => None,
        }
    }
}

/// The end of a trace. It makes the moves that bring the values to where its
/// target expects them, settles what is pending, and goes on there.
#[derive(Clone, Copy, Default)]
pub(super) struct Jump {
    pub(super) moves: [Move; 2],
    pub(super) pending: Pending,
    pub(super) target: Start,
}

/// A place where a trace starts with nothing pending.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) place: Place,
    /// Leaves at that very point, for when the trace may not be run.
    pub(super) exit: ExitId,
}
