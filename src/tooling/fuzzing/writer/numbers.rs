//! Arithmetic, comparisons and truth.

use super::{
    Writer,
    model::Kind::{Binary, Int, Long},
};
use crate::Opcode as O;

impl Writer<'_> {
    pub(super) fn int_arithmetic(&mut self) {
        let opcode = self.dice.pick(&[
            O::Add,
            O::Sub,
            O::Mul,
            O::Div,
            O::Rem,
            O::Pow,
            O::Gt,
            O::Lt,
            O::BitAnd,
            O::BitOr,
            O::BitXor,
        ]);
        if !matches!(opcode, O::Div | O::Rem) || self.risks(3) {
            self.operands(&[Int, Int]);
        } else if self.dice.one_in(2) {
            self.operands(&[Int, Int]);
            self.int(1);
            self.apply(O::BitOr, &[Int]);
        } else {
            self.operands(&[Int]);
            let divisor = self.dice.int().max(1);
            self.int(divisor);
        }
        self.apply(opcode, &[Int]);
    }

    pub(super) fn long_arithmetic(&mut self) {
        let opcode = self.dice.pick(&[
            O::Add64,
            O::Sub64,
            O::Mul64,
            O::Div64,
            O::Rem64,
            O::Gt64,
            O::Lt64,
            O::Widen,
            O::Narrow,
            O::BitXor,
        ]);
        let guarded = !self.risks(2);
        match opcode {
            O::Widen => self.operands(&[Int]),
            O::Narrow => self.operands(&[Long]),
            _ => self.operands(&[Long, Long]),
        }
        if guarded {
            self.guard_long_operands(opcode);
        }
        let gives_int = matches!(opcode, O::Gt64 | O::Lt64 | O::Narrow);
        self.apply(opcode, &[if gives_int { Int } else { Long }]);
    }

    /// Changes the operands so that `opcode` cannot fail on them.
    fn guard_long_operands(&mut self, opcode: O) {
        match opcode {
            O::Add64 | O::Sub64 | O::Mul64 => {
                let bound = if opcode == O::Mul64 {
                    3_000_000_019
                } else {
                    1 << 62
                };
                for _ in 0..2 {
                    self.with_long(bound, O::Rem64);
                    self.raise(1);
                }
            }
            // A divisor that ends in the bits 10 is neither 0 nor -1.
            O::Div64 | O::Rem64 => {
                self.with_long(!1, O::BitAnd);
                self.with_long(2, O::BitOr);
            }
            O::Narrow => self.with_long(u32::MAX.into(), O::BitAnd),
            _ => {}
        }
    }

    /// More distinct constants than a translation has registers for.
    pub(super) fn many_constants(&mut self) {
        let kind = self.dice.pick(&[Int, Long]);
        self.operands(&[kind]);
        let mut noise = self.dice.noise();
        for _ in 0..self.dice.pick(&[20, 120, 240]) {
            match kind {
                Int => self.with_int(noise.next() as u32, O::Add),
                _ => self.with_long(noise.next().cast_signed(), O::BitXor),
            }
        }
    }

    pub(super) fn with_long(&mut self, number: i64, opcode: O) {
        self.long(number);
        self.apply(opcode, &[Long]);
    }

    pub(super) fn with_int(&mut self, number: u32, opcode: O) {
        self.int(number);
        self.apply(opcode, &[Int]);
    }

    pub(super) fn logic(&mut self) {
        let opcode = self
            .dice
            .pick(&[O::Not, O::And, O::Or, O::Xor, O::Eq, O::EqKeep]);
        if !matches!(opcode, O::Eq | O::EqKeep) {
            let kinds = [(); 2].map(|()| self.dice.pick(&[Int, Int, Long, Binary]));
            self.operands(&kinds[..opcode.pops() as usize]);
            return self.apply(opcode, &[Int]);
        }
        let kinds = [self.any_kind(), self.any_kind()];
        let second = self.dice.index(2);
        self.operands(&[kinds[0], kinds[second]]);
        let kept = [self.kind_at(1), self.kind_at(0), Int];
        self.apply(opcode, &kept[3 - opcode.pushes() as usize..]);
    }

    /// Pushes an int below `bound` that is not known before the run.
    pub(super) fn int_below(&mut self, bound: u32) {
        if !(self.dice.one_in(2) && self.push_counter()) {
            self.push(Int);
        }
        self.with_int(bound, O::Rem);
    }

    /// Pushes a binary whose truth, inside a loop, often changes from one round to another.
    pub(super) fn condition(&mut self) {
        match (self.dice.below(6), self.scope.counter) {
            (0, _) => self.operands(&[Int]),
            (1, _) => self.operands(&[Binary]),
            (2, _) => self.logic(),
            (3, Some((_, rounds))) if self.push_counter() => {
                let turn = self.dice.below(rounds + 1);
                let test = self.dice.pick(&[O::Lt, O::Gt, O::Eq, O::Lt64, O::Gt64]);
                if matches!(test, O::Lt64 | O::Gt64) {
                    // The count passes zero, where signed and unsigned order differ.
                    self.convert(Long);
                    self.with_long(turn.into(), O::Sub64);
                    self.long(0);
                } else {
                    self.int(turn);
                }
                self.apply(test, &[Int]);
            }
            (3, _) => {
                let (kind, test) =
                    self.dice
                        .pick(&[(Int, O::Lt), (Int, O::Gt), (Long, O::Lt64), (Long, O::Gt64)]);
                self.operands(&[kind, kind]);
                self.apply(test, &[Int]);
            }
            _ => {
                let period = self.dice.pick(&[2, 3, 7, 50]);
                self.int_below(period);
            }
        }
    }

    pub(super) fn read_meter(&mut self) {
        let opcode = self.dice.pick(&[
            O::StackSize,
            O::ManyFuns,
            O::Gas,
            O::Ram,
            O::ManyVars,
            O::Print,
            O::Nop,
        ]);
        self.apply(opcode, &[Int][..opcode.pushes() as usize]);
    }
}
