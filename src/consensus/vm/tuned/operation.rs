//! What traces are made of.

use super::{
    operator::Operator,
    pending::Pending,
    registers::{Kind, Move, Register, Unboxed},
};
use crate::consensus::{opcode::Opcode, vm::program::Address};

/// What loops over lists and binaries leave to the step function. For each,
/// `Interpret` has a handler of its own, which spares it a second dispatch.
/// Each of these opcodes has only one byte.
pub(super) const OFTEN_INTERPRETED: [Opcode; 14] = {
    use Opcode::*;
    [
        Drop, Dup, ToR, FromR, CopyR, Store, Fetch, Car, Cons, Append, Length, Eq, EqKeep, Hash,
    ]
};

/// The index of an operation in the translated code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place(pub(super) u16);

impl Place {
    /// Beyond the end of any translated code.
    pub(super) const NOWHERE: Self = Self(u16::MAX);
}

/// The index of a side exit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ExitId(pub(super) u16);

/// `to = operator(x, y, z)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Formula {
    pub(super) operator: Operator,
    pub(super) to: Register,
    pub(super) x: Register,
    pub(super) y: Register,
    pub(super) z: Register,
}

/// One of a formula's first two operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    X,
    Y,
}

impl Formula {
    /// 1 if `register` holds 0, and otherwise 0. It is for a `Guard`, and so
    /// has no place for its result.
    pub(super) fn is_zero(register: Register) -> Self {
        Self {
            operator: Operator::Eq,
            to: Register::SCRATCH,
            x: register,
            y: Register::ZERO,
            z: Register::ZERO,
        }
    }

    pub(super) fn operand(&self, side: Side) -> Register {
        match side {
            Side::X => self.x,
            Side::Y => self.y,
        }
    }

    pub(super) fn side_of(&self, register: Register) -> Option<Side> {
        let mut sides = [Side::X, Side::Y].into_iter();
        sides.find(|side| self.operand(*side) == register)
    }
}

/// The number of a variable's slot, which is guarded to be above `floor`.
/// That keeps out slot 0, and the variables that are in registers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) register: Register,
    pub(super) floor: u32,
}

/// An operation that takes its side exit has changed nothing, but for
/// `ComputeAndGuard` and `Interpret`, which take it after their work.
///
/// A `depth` is the number of values above one on the machine's stack. Values
/// that are in registers do not count.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    /// Stands in for an operation before a jump.
    Nothing,
    /// Always takes the side exit.
    Exit,
    /// Makes both moves at once.
    Move([Move; 2]),

    /// Exits if the operator fails.
    Compute(Formula),
    /// Exits unless the formula has this truth, and stores nothing. Its
    /// operator [is a test](Operator::is_test).
    Guard(Formula, bool),
    /// Computes, and exits unless the result has this truth. Its operator [is
    /// for counting](Operator::is_counting).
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
    /// Stores in a new slot. Exits unless that is valid, and opens just `count`
    /// slots.
    OpenAndStore {
        from: Unboxed,
        slot: Register,
        count: u8,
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
    Interpret {
        address: Address,
        opcode: Opcode,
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
    /// No [`work`](Self::work) is more, as no depth is beyond a snapshot's reach.
    pub(super) const MOST_WORK: u16 = 64;

    /// Its work, in the budget's units. That leaves out what the step function
    /// would do as well, such as a division, or all that `Interpret` has it do.
    pub(super) fn work(&self) -> u16 {
        match *self {
            // These are counted as a jump and as an exit.
            Self::Nothing | Self::Exit => 0,
            Self::Move(_) | Self::Compute(_) | Self::Guard(..) | Self::ComputeAndGuard(..) => 4,
            Self::GuardDepth { .. } | Self::GuardOtherKind(_) | Self::GuardNewSlot(_) => 4,
            Self::TakeReturn { .. } | Self::PutReturn { .. } => 6,
            Self::Fetch { .. } | Self::Store { .. } | Self::OpenAndStore { .. } => 6,
            Self::PushFrame { .. } | Self::PopFrame { .. } => 6,
            Self::Take { depth, .. }
            | Self::Put { depth, .. }
            | Self::Lift { depth }
            | Self::Sink { depth } => 6 + 3 * u16::from(depth),
            Self::TakeFunction { .. } => 20,
            Self::PutFunction { depth, .. } => 20 + 3 * u16::from(depth),
            Self::Interpret { opcode, .. } if OFTEN_INTERPRETED.contains(&opcode) => 10,
            // Its second dispatch is easily mispredicted.
            Self::Interpret { .. } => 24,
        }
    }

    pub(super) fn formula(&self) -> Option<Formula> {
        match *self {
            Self::Compute(formula)
            | Self::Guard(formula, _)
            | Self::ComputeAndGuard(formula, _) => Some(formula),
            _ => None,
        }
    }

    /// The register that it computes, or fills from the machine.
    pub(super) fn written(&self) -> Option<Register> {
        match self {
            Self::Compute(formula) | Self::ComputeAndGuard(formula, _) => Some(formula.to),
            Self::Take { to, .. } | Self::TakeReturn { to } | Self::Fetch { to, .. } => {
                Some(to.register)
            }
            _ => None,
        }
    }

    /// The register whose value the executor *forwards*: it hands that straight
    /// on to the next operation.
    pub(super) fn result(&self) -> Option<Register> {
        match self {
            Self::Guard(formula, _) => Some(formula.x),
            _ => self.written(),
        }
    }

    /// The registers that it loads, if a formula's operand on the side
    /// `forwarded` needs no loading.
    pub(super) fn loaded(&self, forwarded: Option<Side>) -> [Option<Register>; 3] {
        match *self {
            Self::Compute(formula)
            | Self::Guard(formula, _)
            | Self::ComputeAndGuard(formula, _) => {
                let load = |side| (forwarded != Some(side)).then(|| formula.operand(side));
                [load(Side::X), load(Side::Y), Some(formula.z)]
            }
            Self::Move([first, second]) => [Some(first.from), Some(second.from), None],
            Self::Put { from, .. } | Self::PutReturn { from } => [Some(from.register), None, None],
            Self::Fetch { slot, .. } => [Some(slot.register), None, None],
            Self::Store { from, slot } => [Some(from.register), Some(slot.register), None],
            Self::OpenAndStore { from, slot, .. } => [Some(from.register), Some(slot), None],
            Self::GuardNewSlot(register) => [Some(register), None, None],
            // These are named, so that a new operation cannot be forgotten.
            Self::Nothing
            | Self::Exit
            | Self::GuardDepth { .. }
            | Self::GuardOtherKind(_)
            | Self::Take { .. }
            | Self::TakeFunction { .. }
            | Self::PutFunction { .. }
            | Self::Lift { .. }
            | Self::Sink { .. }
            | Self::TakeReturn { .. }
            | Self::PushFrame { .. }
            | Self::PopFrame { .. }
            | Self::Interpret { .. } => [None; 3],
        }
    }
}

/// The end of a trace. It settles what is pending, and goes on at its target.
#[derive(Clone, Copy)]
pub(super) struct Jump {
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
