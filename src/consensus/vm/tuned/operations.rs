//! What hot code is translated to.

use crate::consensus::{
    value::{List, Repr, Value},
    vm::{meters::Meters, program::Address},
};

/// A register's number. With 256 registers, indexing needs no check.
pub(super) type Register = u8;

pub(super) struct Registers([u64; 256]);

impl Registers {
    pub(super) fn new() -> Self {
        let mut registers = Self([0; 256]);
        registers.set(FIRST_NON_INT, 1 << 32);
        registers
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> u64 {
        self.0[usize::from(register)]
    }

    /// Gives true, as an action that has passed does.
    #[inline(always)]
    pub(super) fn set(&mut self, register: Register, bits: u64) -> bool {
        self.0[usize::from(register)] = bits;
        true
    }
}

/// Registers below this hold the shadow's values.
pub(super) const TEMPORARIES: Register = 40;
/// Breaks a cycle of moves.
pub(super) const SCRATCH: Register = 40;
/// This and all later registers hold constants.
pub(super) const ZERO: Register = 41;
pub(super) const FIRST_NON_INT: Register = 42;

/// What a register holds. An int's upper half is zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Int,
    Long,
    /// The empty list, as zero. Unset variables hold it, so loops over slots meet it often.
    Nil,
}

impl Kind {
    #[inline(always)]
    pub(super) fn of(value: &Value) -> Option<Self> {
        match &value.0 {
            Repr::Int(_) => Some(Self::Int),
            Repr::Long(_) => Some(Self::Long),
            Repr::List(list) if list.is_empty() => Some(Self::Nil),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn unbox(self, value: &Value) -> Option<u64> {
        let (kind, bits) = match &value.0 {
            Repr::Int(bits) => (Self::Int, *bits),
            Repr::Long(bits) => (Self::Long, *bits),
            _ => return (Self::of(value) == Some(self)).then_some(0),
        };
        (kind == self).then_some(bits)
    }

    #[inline(always)]
    pub(super) fn value(self, bits: u64) -> Value {
        Value(match self {
            Self::Int => Repr::Int(bits),
            Self::Long => Repr::Long(bits),
            Self::Nil => Repr::List(List::EMPTY),
        })
    }
}

/// What the instructions since the meters were last brought up to date have done to them.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) gas: u16,
    pub(super) ram_change: i16,
    /// The most that `ram_change` has been.
    pub(super) ram_rise: u16,
}

impl Tally {
    /// The [`Margin`] has made sure that this breaks no limit.
    #[inline(always)]
    pub(super) fn settle(self, meters: &mut Meters) {
        let high = meters.ram() + u64::from(self.ram_rise);
        if high > meters.ram_peak() {
            meters.raise_ram_peak(high);
        }
        self.settle_below_the_peak(meters);
    }

    #[inline(always)]
    pub(super) fn settle_below_the_peak(self, meters: &mut Meters) {
        meters.charge_unchecked(u64::from(self.gas));
        meters.change_ram(self.ram_change.into());
    }
}

/// The most that any tally takes. While the meters have this much room, translated code reaches
/// its next settlement without meeting a limit, so it checks nothing on the way.
#[derive(Clone, Copy, Default)]
pub(super) struct Margin {
    pub(super) gas: u64,
    pub(super) ram: u64,
}

impl Margin {
    #[inline(always)]
    pub(super) fn fits(self, meters: &Meters) -> bool {
        meters.gas_left() >= self.gas && meters.ram() + self.ram <= meters.max_ram()
    }

    /// RAM in use below this neither raises the peak nor ends the fit.
    #[inline(always)]
    pub(super) fn quiet_ram(self, meters: &Meters) -> u64 {
        (meters.ram_peak() + 1).min((meters.max_ram() + 1).saturating_sub(self.ram))
    }
}

/// A comparison of two registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    Equal,
    Unequal,
    Below,
    NotBelow,
    Less,
    NotLess,
}

impl Test {
    #[inline(always)]
    pub(super) fn holds(self, x: u64, y: u64) -> bool {
        match self {
            Self::Equal => x == y,
            Self::Unequal => x != y,
            Self::Below => x < y,
            Self::NotBelow => x >= y,
            Self::Less => (x as i64) < y as i64,
            Self::NotLess => x as i64 >= y as i64,
        }
    }

    /// The one test that does this test, and then `sense` on its flag and zero.
    pub(super) fn compared_with_zero(self, sense: Self) -> Option<Self> {
        match sense {
            Self::Unequal => Some(self),
            Self::Equal => Some(self.opposite()),
            _ => None,
        }
    }

    fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Below => Self::NotBelow,
            Self::NotBelow => Self::Below,
            Self::Less => Self::NotLess,
            Self::NotLess => Self::Less,
        }
    }
}

/// `to = x ? y`.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub(super) to: Register,
    pub(super) x: Register,
    pub(super) y: Register,
}

/// The way to another piece of translated code: the last moves, the tally, and the margin's check.
/// If the margin does not fit, the run goes on at the next operation instead.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) target: u32,
    pub(super) tally: Tally,
    /// To and from, made one after the other.
    pub(super) moves: [(Register, Register); 2],
}

/// Fills a place among an edge's moves, from the first.
pub(super) const NO_MOVE: (Register, Register) = (SCRATCH, ZERO);

impl Edge {
    pub(super) fn has_moves(&self) -> bool {
        self.moves != [NO_MOVE; 2]
    }

    #[inline(always)]
    pub(super) fn make_moves(&self, registers: &mut Registers) {
        for (to, from) in &self.moves {
            registers.set(*to, registers.get(*from));
        }
    }
}

/// A slot, which must be above those that the shadow keeps.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) register: Register,
    pub(super) above: u32,
}

/// An action that takes its exit has changed nothing, except that `Step` takes it after its work,
/// when the margin no longer fits. A `depth` counts from the top of the machine's own stack.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(super) enum Action {
    Set { to: Register, high: u32, low: u32 },
    Move { to: Register, from: Register },
    Add(Binary),
    Sub(Binary),
    Mul(Binary),
    MulAdd(Binary, Register),
    Div(Binary),
    Rem(Binary),
    BitAnd(Binary),
    BitOr(Binary),
    BitXor(Binary),
    Add64(Binary),
    Sub64(Binary),
    Mul64(Binary),
    Div64(Binary),
    Rem64(Binary),
    Flag(Binary, Test),

    Exit,
    ExitIf(Test, Register, Register),
    ExitIfShorter { height: u8 },
    /// Also if there is no such value.
    ExitIfKind { kind: Kind, depth: u8 },

    Take { to: Register, kind: Kind, depth: u8 },
    Put { from: Register, kind: Kind, depth: u8 },
    TakeFunction { function: u32 },
    PutFunction { function: u32, depth: u8 },
    Lift { depth: u8 },
    Sink { depth: u8 },
    TakeReturn { to: Register, kind: Kind },
    PutReturn { from: Register, kind: Kind },
    Fetch { to: Register, kind: Kind, slot: Slot },
    Store { from: Register, kind: Kind, slot: Slot },
    PushFrame { resume: Address },
    PopFrame { resume: Address },

    Jump(Edge),
    ExitIfElseJump(Test, Register, Register, Edge),
    PushFrameAndJump(Address, Edge),
    PopFrameAndJump(Address, Edge),
    /// Settles the tally, and has the step function run the instruction.
    Step { at: Address, byte: u8, tally: Tally },
}

impl Action {
    pub(super) fn edge(&self) -> Option<&Edge> {
        match self {
            Self::Jump(edge)
            | Self::ExitIfElseJump(.., edge)
            | Self::PushFrameAndJump(_, edge)
            | Self::PopFrameAndJump(_, edge) => Some(edge),
            _ => None,
        }
    }
}

/// Where an operation goes on: the index of an operation or, from here up, the number of an exit.
pub(super) const FIRST_EXIT: u32 = 1 << 31;
