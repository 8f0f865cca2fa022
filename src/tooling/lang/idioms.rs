//! Runs of instructions that several languages lower to: guards, signed ints and computed choices.

use std::borrow::Cow;

use super::{emitter::Emitter, host::HostFunction};
use crate::consensus::opcode::Opcode::{self, *};

/// The top bit of an int, which is set in a negative one.
pub(super) const SIGN: u32 = 1 << 31;

impl Emitter {
    pub(super) fn call_host(&mut self, function: HostFunction) -> &mut Self {
        self.int(function.number()).op(Host);
        self
    }

    /// `flag --`
    pub(super) fn fail_if(&mut self, message: impl Into<Cow<'static, str>>) -> &mut Self {
        self.op(If);
        self.fail(message).op(Then);
        self
    }

    /// `flag --`
    pub(super) fn fail_unless(&mut self, message: impl Into<Cow<'static, str>>) -> &mut Self {
        self.op(Not);
        self.fail_if(message)
    }

    /// `n -- n flag`
    pub(super) fn is_negative(&mut self) -> &mut Self {
        self.op(Dup).int(SIGN - 1).op(Gt);
        self
    }

    /// `n -- flag`: whether n is above 0. Less 1, both 0 and the negatives are at least `SIGN - 1`.
    pub(super) fn is_positive(&mut self) -> &mut Self {
        self.int(1).op(Sub).int(SIGN - 1).op(Lt);
        self
    }

    /// `n -- -n`
    pub(super) fn negate(&mut self) -> &mut Self {
        self.int(0).ops(&[Swap, Sub]);
        self
    }

    /// `x y -- z`: signed division or remainder, given as the opcodes for ints and for longs. The
    /// first serves if neither operand is negative.
    pub(super) fn divide_signed(&mut self, on_ints: Opcode, on_longs: Opcode) -> &mut Self {
        self.ops(&[TwoDup, BitOr])
            .int(SIGN)
            .ops(&[Lt, If, on_ints, Else]);
        for _operand in 0..2 {
            self.int(SIGN)
                .ops(&[Add, Widen])
                .int(SIGN)
                .ops(&[Widen, Sub64, Swap]);
        }
        self.op(on_longs)
            .int(u32::MAX)
            .ops(&[Widen, BitAnd, Narrow, Then]);
        self
    }

    /// Chooses by binary search on the int on top, and leaves it there. It runs the code of `case`
    /// for the last of the ascending `keys` that is not above that int, or else for the first.
    pub(super) fn search(&mut self, keys: &[u32], case: &mut dyn FnMut(&mut Self, u32)) {
        match keys.split_at(keys.len() / 2) {
            (_, []) => {}
            ([], [key, ..]) => case(self, *key),
            (lower, upper) => {
                self.op(Dup).int(upper[0]).ops(&[Lt, If]);
                self.search(lower, case);
                self.op(Else);
                self.search(upper, case);
                self.op(Then);
            }
        }
    }
}
