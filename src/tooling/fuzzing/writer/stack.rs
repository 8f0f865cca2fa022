//! Getting operands to the top, moving values about, and bringing a stack into shape.

use super::{
    Writer,
    model::Kind::{self, Any, Binary, Int, List, Long},
    setting,
};
use crate::{Opcode as O, Value, bytecode::Operand};

/// How far down the writer looks for a value.
const REACH: usize = 6;

impl Writer<'_> {
    /// How many values may be changed.
    pub(super) fn height(&self) -> usize {
        self.stack.len() - self.scope.floor
    }

    /// The kind of the value under the top `depth`.
    pub(super) fn kind_at(&self, depth: usize) -> Kind {
        self.stack[self.stack.len() - 1 - depth]
    }

    pub(super) fn int(&mut self, number: u32) {
        self.push_value(&Value::int(number));
    }

    pub(super) fn long(&mut self, number: i64) {
        self.push_value(&Value::long(number));
    }

    pub(super) fn binary(&mut self, bytes: &[u8]) {
        self.code.binary(bytes);
        self.stack.push(Kind::of(&Value::binary(bytes)));
    }

    pub(super) fn push_value(&mut self, value: &Value) {
        self.code.value(value);
        self.stack.push(Kind::of(value));
    }

    pub(super) fn literal(&mut self, kind: Kind) {
        let dice = &mut self.dice;
        let value = match kind {
            Int if dice.one_in(16) => {
                self.code.instruction(
                    dice.pick(&[O::Int1, O::Int2, O::Int4]),
                    Operand::Int(dice.byte().into()),
                );
                return self.stack.push(Int);
            }
            Int => Value::int(dice.int()),
            Long => Value::long(dice.long()),
            Binary | Any if self.numeric => Value::long(dice.long()),
            Binary => {
                let bytes = dice.bytes();
                return self.binary(&bytes);
            }
            List => Value::list((0..dice.below(4)).map(|_| setting::value(dice, 1))),
            Any => setting::value(dice, 1),
        };
        self.push_value(&value);
    }

    /// Pushes a value of `kind`: a copy of one that the program holds, or else a literal.
    pub(super) fn push(&mut self, kind: Kind) {
        let found = match self.dice.below(8) {
            0 | 1 => false,
            2 | 3 => self.push_from_counter(kind),
            4 | 5 => self.fetch(kind),
            6 if self.scope.returns.last().is_some_and(|top| top.is(kind)) => {
                self.apply(O::CopyR, &[kind]);
                true
            }
            _ => self
                .find(kind, self.stack.len())
                .map(|depth| self.copy(depth))
                .is_some(),
        };
        if !found {
            self.literal(kind);
        }
    }

    pub(super) fn push_any(&mut self) {
        let kind = self.any_kind();
        self.push(kind);
    }

    pub(super) fn any_kind(&mut self) -> Kind {
        self.dice.pick(if self.numeric {
            &[Int, Int, Long]
        } else {
            &Kind::MIX
        })
    }

    /// The depth of some value of `kind` among the top `count`.
    fn find(&mut self, kind: Kind, count: usize) -> Option<usize> {
        let depths: Vec<usize> = (0..count.min(REACH))
            .filter(|depth| self.kind_at(*depth).is(kind))
            .collect();
        depths.get(self.dice.index(depths.len())).copied()
    }

    /// Gets operands of `kinds` to the top, and uses up earlier results where it can.
    pub(super) fn operands(&mut self, kinds: &[Kind]) {
        let in_place = |count: &usize| -> bool {
            self.stack[self.stack.len() - count..]
                .iter()
                .zip(kinds)
                .all(|(kind, wanted)| kind.is(*wanted))
        };
        let mut ready = (0..=kinds.len().min(self.height()))
            .rev()
            .find(in_place)
            .unwrap_or(0);
        if self.dice.one_in(4) {
            ready = ready.saturating_sub(1);
        }
        if ready == 0
            && self.dice.one_in(2)
            && let Some(depth) = kinds
                .first()
                .and_then(|first| self.find(*first, self.height()))
        {
            self.raise(depth);
            ready = 1;
        }
        kinds[ready..].iter().for_each(|kind| self.push(*kind));
    }

    /// Moves the value under the top `depth` to the top.
    pub(super) fn raise(&mut self, depth: usize) {
        self.move_by(depth, O::Rot, O::PickN);
        let raised = self.stack.remove(self.stack.len() - 1 - depth);
        self.stack.push(raised);
    }

    /// Puts the top value under the next `depth`.
    pub(super) fn bury(&mut self, depth: usize) {
        self.move_by(depth, O::Tuck, O::TuckN);
        let start = self.stack.len() - 1 - depth;
        self.stack[start..].rotate_right(1);
    }

    fn move_by(&mut self, depth: usize, by_two: O, by_any: O) {
        match depth {
            0 => {}
            1 => self.emit(&[O::Swap]),
            2 => self.emit(&[by_two]),
            _ => {
                self.code.int(depth as u32);
                self.emit(&[by_any]);
            }
        }
    }

    /// Pushes a copy of the value under the top `depth`.
    pub(super) fn copy(&mut self, depth: usize) {
        self.raise(depth);
        self.apply(O::Dup, &[self.kind_at(0); 2]);
        self.bury(if depth == 0 { 0 } else { depth + 1 });
    }

    pub(super) fn shuffle(&mut self) {
        let opcode = self.dice.pick(&[
            O::Dup,
            O::Swap,
            O::Rot,
            O::Tuck,
            O::TwoDup,
            O::Drop,
            O::PickN,
            O::TuckN,
        ]);
        while self.height() < opcode.pops() as usize {
            self.push_any();
        }
        let depth = self.dice.index(self.height().min(2 * REACH));
        match opcode {
            O::Dup => self.copy(0),
            O::Swap => self.raise(1),
            O::Rot => self.raise(2),
            O::Tuck => self.bury(2),
            O::TwoDup => self.apply(opcode, &[self.kind_at(1), self.kind_at(0)].repeat(2)),
            O::Drop => self.apply(opcode, &[]),
            _ if self.dice.one_in(2) => self.move_by_computed_depth(opcode, depth),
            O::PickN => self.raise(depth),
            _ => self.bury(depth),
        }
    }

    /// A `pickn` or `tuckn` of up to `most`, after which the values within reach may be any of them.
    fn move_by_computed_depth(&mut self, opcode: O, most: usize) {
        self.int_below(most as u32 + 1);
        self.emit(&[opcode]);
        self.replace(1, &[]);
        let start = self.stack.len() - 1 - most;
        let moved = &mut self.stack[start..];
        moved.fill(Kind::common(moved));
    }

    /// More values at once than any translation could keep in registers, and then few again.
    pub(super) fn tall_expression(&mut self) {
        let shape = self.stack.clone();
        let parked = self.dice.below(12);
        for _ in 0..parked {
            self.push_any();
            self.move_to_returns();
        }
        for _ in 0..self.dice.pick(&[5, 10, 20, 40]) {
            self.push_any();
        }
        (0..parked).for_each(|_| self.move_from_returns());
        self.settle(&[&shape[..], &[Int]].concat());
    }

    pub(super) fn with_return_stack(&mut self) {
        let kind = self.any_kind();
        self.operands(&[kind]);
        self.move_to_returns();
        let shape = self.stack.clone();
        self.block(&shape);
        self.move_from_returns();
    }

    pub(super) fn move_to_returns(&mut self) {
        self.scope.returns.push(self.kind_at(0));
        self.apply(O::ToR, &[]);
    }

    pub(super) fn move_from_returns(&mut self) {
        let kind = self.scope.returns.pop().unwrap_or(Any);
        self.apply(O::FromR, &[kind]);
    }

    /// Makes a value of `wanted` from the top one, whatever that is.
    pub(super) fn convert(&mut self, wanted: Kind) {
        match (self.kind_at(0), wanted) {
            (kind, _) if kind.is(wanted) => {}
            (_, List) => {
                self.apply(O::Nil, &[List]);
                self.apply(O::Cons, &[List]);
            }
            (_, Long) => {
                self.convert(Int);
                self.apply(O::Widen, &[Long]);
            }
            (Long | Binary, _) => {
                self.int(65_521);
                self.apply(O::Rem, &[Int]);
            }
            _ => {
                self.emit(&[O::Length, O::Swap, O::Drop]);
                self.replace(1, &[Int]);
            }
        }
    }

    /// Leaves a stack of the kinds in `shape`, which agrees with the present one below the floor.
    pub(super) fn settle(&mut self, shape: &[Kind]) {
        while self.stack.len() > shape.len() {
            self.absorb_top(shape.len());
        }
        while let Some(missing) = shape.get(self.stack.len()) {
            self.push(*missing);
        }
        for (depth, wanted) in shape.iter().rev().enumerate() {
            if !self.kind_at(depth).is(*wanted) {
                self.raise(depth);
                self.convert(*wanted);
                self.bury(depth);
            }
        }
        self.stack = shape.to_vec();
    }

    /// Works the top value into one of the lowest `kept`, so that a wrong result stays in sight.
    fn absorb_top(&mut self, kept: usize) {
        let choices = (kept - self.scope.floor).min(REACH);
        if choices == 0 || self.dice.one_in(8) {
            return if self.dice.one_in(2) {
                self.store()
            } else {
                self.apply(O::Drop, &[])
            };
        }
        let depth = self.stack.len() - kept + self.dice.index(choices);
        let old = self.kind_at(depth);
        self.convert(old);
        self.raise(depth);
        match old {
            Int => {
                let mix = self.dice.pick(&[O::Add, O::Sub, O::BitXor]);
                self.apply(mix, &[Int]);
            }
            Long if self.dice.one_in(2) => self.apply(O::BitXor, &[Long]),
            _ => self.apply(O::Drop, &[]),
        }
        self.replace(1, &[old]);
        self.bury(depth - 1);
    }
}
