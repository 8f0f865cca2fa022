//! Binaries and lists.

use super::{
    Writer,
    model::Kind::{self, Any, Binary, Int, List},
};
use crate::Opcode as O;

impl Writer<'_> {
    pub(super) fn binary_operation(&mut self) {
        let opcode = self.dice.pick(&[
            O::Append,
            O::Split,
            O::Hash,
            O::BitAnd,
            O::BitOr,
            O::BitXor,
            O::Rem,
            O::Length,
        ]);
        match opcode {
            O::Append => self.append(Binary),
            O::Split => self.split(Binary),
            O::Rem => {
                self.operands(&[Binary]);
                let divisor = self.dice.int().max(u32::from(!self.reckless));
                self.with_int(divisor, opcode);
            }
            O::Length => self.inspect(opcode, Binary),
            _ => {
                self.operands(&[Binary, Binary][..opcode.pops() as usize]);
                self.apply(opcode, &[Binary]);
            }
        }
    }

    pub(super) fn list_operation(&mut self) {
        match self.dice.pick(&[
            O::Cons,
            O::Car,
            O::Cons,
            O::Append,
            O::Split,
            O::Reverse,
            O::Length,
            O::IsList,
        ]) {
            O::Cons => {
                // A list that takes lists in a loop soon gets too deep or too large.
                let flat = self.scope.runs > 1 && !self.risks(2);
                let head = if flat {
                    self.dice.pick(&[Int, Binary])
                } else {
                    Any
                };
                self.operands(&[List, head]);
                self.raise(1);
                self.apply(O::Cons, &[List]);
            }
            O::Car => {
                self.operands(&[List]);
                if !self.risks(3) {
                    self.emit(&[O::Length, O::Not, O::If, O::Nil, O::Swap, O::Cons, O::Then]);
                }
                self.apply(O::Car, &[Any, List]);
            }
            O::Append => self.append(List),
            O::Split => self.split(List),
            O::Reverse => {
                self.operands(&[List]);
                self.apply(O::Reverse, &[List]);
            }
            opcode => self.inspect(opcode, Any),
        }
    }

    fn inspect(&mut self, opcode: O, kind: Kind) {
        self.operands(&[kind]);
        self.apply(opcode, &[self.kind_at(0), Int]);
    }

    fn append(&mut self, kind: Kind) {
        // Two computed operands can double a value in each round.
        if self.scope.runs == 1 || self.risks(2) {
            self.operands(&[kind, kind]);
        } else {
            self.operands(&[kind]);
            self.literal(kind);
        }
        let depth = self.dice.index(2);
        self.raise(depth);
        self.apply(O::Append, &[kind]);
    }

    fn split(&mut self, kind: Kind) {
        self.inspect(O::Length, kind);
        if self.risks(4) {
            self.with_int(1, O::Sub);
        } else {
            self.with_int(1, O::Add);
            self.push(Int);
            self.raise(1);
            self.apply(O::Rem, &[Int]);
        }
        self.apply(O::Split, &[kind, kind]);
    }

    /// Finds out what a value is, and works on it as that.
    pub(super) fn branch_on_type(&mut self) {
        self.operands(&[Any]);
        self.apply(O::IsList, &[Any, Int]);
        self.apply(O::If, &[]);
        let shape = self.stack.clone();
        self.block_on(List, &shape);
        self.emit(&[O::Else]);
        self.apply(O::Length, &[Any, Int]);
        self.with_int(4, O::Eq);
        self.apply(O::If, &[]);
        self.block_on(Int, &shape);
        self.emit(&[O::Else]);
        self.block_on(Binary, &shape);
        self.emit(&[O::Then, O::Then]);
    }

    fn block_on(&mut self, top: Kind, shape: &[Kind]) {
        self.replace(1, &[top]);
        self.block(shape);
    }
}
