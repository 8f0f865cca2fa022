//! The registers, and the values that they can hold.

use crate::consensus::value::{Repr, Value};

/// One of 256 registers, so that indexing needs no check. First come the
/// temporaries, then the scratch register, and then the constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Register(u8);

impl Register {
    /// How many registers can hold the values of a snapshot.
    pub(super) const TEMPORARIES: u8 = 48;
    /// Holds nothing from one trace to the next.
    pub(super) const SCRATCH: Self = Self(Self::TEMPORARIES);
    pub(super) const ZERO: Self = Self(Self::TEMPORARIES + 1);
    pub(super) const ONE: Self = Self(Self::TEMPORARIES + 2);

    pub(super) fn is_constant(self) -> bool {
        self.0 >= Self::ZERO.0
    }

    #[cfg(test)]
    pub(super) fn temporary(number: u8) -> Self {
        Self(number)
    }
}

/// A set of temporaries. Other registers are never in it.
#[derive(Clone, Copy, Default)]
pub(super) struct RegisterSet(u64);

impl RegisterSet {
    fn bit(register: Register) -> u64 {
        if register.0 < Register::TEMPORARIES {
            1 << register.0
        } else {
            0
        }
    }

    pub(super) fn insert(&mut self, register: Register) {
        self.0 |= Self::bit(register);
    }

    pub(super) fn insert_all(&mut self, others: Self) {
        self.0 |= others.0;
    }

    pub(super) fn remove(&mut self, register: Register) {
        self.0 &= !Self::bit(register);
    }

    pub(super) fn contains(self, register: Register) -> bool {
        self.0 & Self::bit(register) != 0
    }

    /// Whether `register` is a temporary, and not in the set.
    pub(super) fn leaves_free(self, register: Register) -> bool {
        !self.0 & Self::bit(register) != 0
    }

    /// The lowest temporary that is not in the set. There always is one, as
    /// a snapshot has fewer entries than there are temporaries.
    pub(super) fn first_free(self) -> Register {
        let number = self.0.trailing_ones() as u8;
        debug_assert!(number < Register::TEMPORARIES);
        Register(number)
    }
}

/// A copy from one register to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Move {
    pub(super) to: Register,
    pub(super) from: Register,
}

pub(super) struct Registers {
    bits: [u64; 256],
    last_constant: Register,
}

impl Registers {
    pub(super) fn new() -> Self {
        let mut registers = Self {
            bits: [0; 256],
            last_constant: Register::ONE,
        };
        registers.set(Register::ONE, 1);
        registers
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> u64 {
        self.bits[usize::from(register.0)]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, register: Register, bits: u64) {
        self.bits[usize::from(register.0)] = bits;
    }

    /// Makes both moves at once, so they may be a swap.
    #[inline(always)]
    pub(super) fn make_moves(&mut self, [first, second]: &[Move; 2]) {
        let (first_bits, second_bits) = (self.get(first.from), self.get(second.from));
        self.set(first.to, first_bits);
        self.set(second.to, second_bits);
    }

    /// A register that holds `bits` for the rest of the run, unless all are
    /// taken.
    pub(super) fn constant(&mut self, bits: u64) -> Option<Register> {
        let first = Register::ZERO.0;
        let known = &self.bits[usize::from(first)..=usize::from(self.last_constant.0)];
        if let Some(index) = known.iter().position(|constant| *constant == bits) {
            return Some(Register(first + index as u8));
        }
        self.last_constant = Register(self.last_constant.0.checked_add(1)?);
        self.set(self.last_constant, bits);
        Some(self.last_constant)
    }
}

/// The types of value that fit a register. Each takes one cell of RAM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// The register's upper half is zero.
    #[default]
    Int,
    Long,
    /// The empty list, as zero. Unwritten variables hold it, so a loop over
    /// slots meets it often.
    Nil,
}

impl Kind {
    /// In the order of their numbers, which stand for them as const generics.
    pub(super) const ALL: [Self; 3] = [Self::Int, Self::Long, Self::Nil];

    #[inline(always)]
    pub(super) fn of(value: &Value) -> Option<Self> {
        match &value.0 {
            Repr::Int(_) => Some(Self::Int),
            Repr::Long(_) => Some(Self::Long),
            Repr::List(list) if list.is_empty() => Some(Self::Nil),
            _ => None,
        }
    }

    /// What a register holds for `value`, if that is of this kind.
    #[inline(always)]
    pub(super) fn bits_of(self, value: &Value) -> Option<u64> {
        match (self, &value.0) {
            (Self::Int, Repr::Int(bits)) | (Self::Long, Repr::Long(bits)) => Some(*bits),
            (Self::Nil, Repr::List(list)) if list.is_empty() => Some(0),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn value_of(self, bits: u64) -> Value {
        match self {
            Self::Int => Value(Repr::Int(bits)),
            Self::Long => Value(Repr::Long(bits)),
            Self::Nil => Value::nil(),
        }
    }

    pub(super) fn is_number(self) -> bool {
        self != Self::Nil
    }
}

/// A value that is in a register. Its kind is known when it is translated,
/// and so is not stored with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Unboxed {
    pub(super) register: Register,
    pub(super) kind: Kind,
}

impl Unboxed {
    pub(super) fn boxed(self, registers: &Registers) -> Value {
        self.kind.value_of(registers.get(self.register))
    }
}
