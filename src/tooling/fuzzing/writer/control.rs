//! Branches, jumps and loops, and faults that wait for a late round.

use core::mem;

use super::{
    Writer,
    model::{
        Counter,
        Kind::{self, Any, Binary, Int, List, Long},
        MAX_NESTING, MAX_RUNS,
    },
};
use crate::{Opcode as O, bytecode::Label, consensus::opcode::Immediate};

impl Writer<'_> {
    /// The shape that a block is to keep. Some values in it may change their type or size.
    fn loose_shape(&mut self) -> Vec<Kind> {
        if self.height() > 0 && self.dice.one_in(3) {
            let index = self.stack.len() - 1 - self.dice.index(self.height().min(3));
            let kind = &mut self.stack[index];
            *kind = if kind.is(Binary) && self.dice.one_in(2) {
                Binary
            } else {
                Any
            };
        }
        self.stack.clone()
    }

    pub(super) fn branch(&mut self) {
        self.condition();
        self.apply(O::If, &[]);
        let before = self.loose_shape();
        if self.dice.one_in(2) {
            self.block(&before);
        } else {
            let result = self.any_kind();
            let after = [&before[..], &[result][..self.dice.index(2)]].concat();
            self.block(&after);
            self.emit(&[O::Else]);
            self.stack = before;
            self.block(&after);
        }
        self.emit(&[O::Then]);
    }

    /// Leaves a value whose type depends on a condition.
    pub(super) fn change_type(&mut self) {
        self.operands(&[Any]);
        self.int_below(3);
        self.apply(O::If, &[]);
        let kinds = [self.kind_at(0), self.any_kind()];
        self.apply(O::Drop, &[]);
        self.push(kinds[1]);
        self.emit(&[O::Then]);
        self.replace(1, &[Kind::common(&kinds)]);
    }

    fn jump(&mut self, label: Label) {
        self.used_denied_opcode |= self.policy.deny.contains(O::Jump);
        self.code.jump(label);
    }

    fn jump_if(&mut self, label: Label) {
        self.used_denied_opcode |= self.policy.deny.contains(O::JumpIf);
        self.code.jump_if(label);
        self.replace(1, &[]);
    }

    /// Skips a block, or jumps into or out of a conditional.
    pub(super) fn forward_jump(&mut self) {
        let target = self.code.label();
        let style = self.dice.below(3);
        self.condition();
        if style == 2 {
            self.emit(&[O::If]);
            self.replace(1, &[]);
        } else {
            self.jump_if(target);
        }
        let shape = self.loose_shape();
        self.block(&shape);
        match style {
            0 => {}
            1 => {
                self.push(Int);
                self.apply(O::If, &[]);
            }
            _ => {
                self.jump(target);
                self.emit(&[O::Then]);
                self.block(&shape);
            }
        }
        self.code.bind(target);
        if style == 1 {
            self.block(&shape);
            self.emit(&[O::Then]);
        }
    }

    /// How often to repeat something that is itself `cost` rounds of work.
    pub(super) fn rounds(&mut self, cost: u32) -> u32 {
        let most = self
            .dice
            .pick(&[4, 400, 40, 700, 250])
            .min(MAX_RUNS / self.scope.runs / cost);
        1 + most / 2 + self.dice.below(most / 2)
    }

    pub(super) fn counted_loop(&mut self) {
        for _ in self.height()..self.dice.index(4) {
            self.push_any();
        }
        let rounds = self.rounds(1);
        self.repeat(rounds, true, |writer, exit| {
            let shape = writer.loose_shape();
            if rounds < 50 && writer.may_loop() && writer.dice.one_in(3) {
                writer.counted_loop();
            }
            writer.block(&shape);
            if writer.reckless && !writer.dice.one_in(4) {
                writer.plant_fault();
                writer.settle(&shape);
            }
            if writer.dice.one_in(8) {
                writer.late_condition();
                writer.jump_if(exit);
                writer.block(&shape);
            }
        });
    }

    /// One loop leaves a value on the stack in each round, and a second one folds them up.
    pub(super) fn pile_and_fold(&mut self) {
        let (kind, rounds) = (self.any_kind(), self.rounds(2));
        let (below, floor) = (mem::take(&mut self.stack), mem::take(&mut self.scope.floor));
        self.repeat(rounds + 1, false, |writer, _| writer.block(&[kind]));
        self.stack = vec![kind; 2];
        self.repeat(rounds, false, |writer, _| writer.block(&[kind]));
        self.stack = [&below[..], &[kind]].concat();
        self.scope.floor = floor;
    }

    pub(super) fn may_loop(&self) -> bool {
        self.policy.loops && self.scope.nesting < MAX_NESTING && self.scope.runs * 2 <= MAX_RUNS
    }

    /// Writes a loop around `body`, which is told where the loop ends. Only a `balanced` body, which
    /// keeps the stack's height, may have its count on the stack.
    pub(super) fn repeat(
        &mut self,
        rounds: u32,
        balanced: bool,
        body: impl FnOnce(&mut Self, Label),
    ) {
        let outer = self.scope.clone();
        let (upward, tests_first) = (self.dice.one_in(2), self.dice.one_in(3));
        let counter = self.start_counter(if upward { 0 } else { rounds }, balanced);
        self.scope.counter = Some((counter, rounds));
        self.scope.runs *= rounds.max(2);
        self.most_runs = self.most_runs.max(self.scope.runs);

        let (head, exit) = (self.code.label(), self.code.label());
        self.code.bind(head);
        if tests_first {
            self.push_counter();
            self.with_int(if upward { rounds } else { 0 }, O::Eq);
            self.jump_if(exit);
        }
        body(self, exit);
        self.count(counter, if upward { O::Add } else { O::Sub }, !tests_first);
        if tests_first {
            self.jump(head);
        } else {
            if upward {
                self.with_int(rounds, O::Lt);
            }
            self.jump_if(head);
        }
        self.code.bind(exit);
        if matches!(counter, Counter::Returns(_)) {
            self.emit(&[O::FromR, O::Drop]);
        }
        self.scope = outer;
    }

    fn start_counter(&mut self, start: u32, may_use_stack: bool) -> Counter {
        let carried = self.height().min(3);
        self.int(start);
        match (self.dice.below(3), self.private_slot()) {
            (0, Some(slot)) => {
                self.store_in(slot);
                Counter::Slot(slot)
            }
            (1, _) if may_use_stack => {
                self.bury(carried);
                self.scope.floor = self.stack.len() - carried;
                Counter::Stack(self.scope.floor - 1)
            }
            _ => {
                self.move_to_returns();
                Counter::Returns(self.scope.returns.len())
            }
        }
    }

    /// Moves `counter` by one, and may leave a copy of it on top.
    fn count(&mut self, counter: Counter, step: O, leave_copy: bool) {
        match counter {
            Counter::Slot(slot) => self.fetch_from(slot, Int),
            Counter::Stack(index) => self.raise(self.stack.len() - 1 - index),
            Counter::Returns(_) => self.move_from_returns(),
        }
        self.with_int(1, step);
        if leave_copy {
            self.copy(0);
        }
        match counter {
            Counter::Slot(slot) => self.store_in(slot),
            Counter::Stack(index) => self.bury(self.stack.len() - 1 - index),
            Counter::Returns(_) => self.move_to_returns(),
        }
    }

    /// Pushes the count of the innermost loop; false if there is none within reach.
    pub(super) fn push_counter(&mut self) -> bool {
        match self.scope.counter {
            Some((Counter::Slot(slot), _)) => self.fetch_from(slot, Int),
            Some((Counter::Stack(index), _)) => self.copy(self.stack.len() - 1 - index),
            Some((Counter::Returns(height), _)) if height == self.scope.returns.len() => {
                self.apply(O::CopyR, &[Int]);
            }
            _ => return false,
        }
        true
    }

    /// Pushes a value of `kind` that is made from the count.
    pub(super) fn push_from_counter(&mut self, kind: Kind) -> bool {
        let found = self.push_counter();
        if found {
            self.convert(kind);
        }
        found
    }

    /// Pushes an int that is 0 in just one round.
    fn countdown(&mut self) {
        let rounds = self.scope.counter.map_or(0, |(_, rounds)| rounds);
        if !self.push_counter() {
            self.push(Int);
        }
        let round = rounds / 4 + self.dice.below(rounds / 2 + 1);
        self.with_int(round, O::Sub);
    }

    fn late_condition(&mut self) {
        self.countdown();
        self.apply(O::Not, &[Int]);
    }

    /// Writes what goes wrong, or surprises the model, in one round only.
    pub(super) fn plant_fault(&mut self) {
        match self.dice.weighted(&[(2, 0), (3, 1), (1, 2), (5, 3)]) {
            0 => {
                let (kind, opcode) = self.dice.pick(&[
                    (Int, O::Div),
                    (Int, O::Rem),
                    (Long, O::Div64),
                    (Long, O::Rem64),
                ]);
                self.operands(&[kind]);
                self.countdown();
                self.convert(kind);
                self.apply(opcode, &[kind]);
            }
            1 => self.late_overflow(),
            2 => {
                self.operands(&[List]);
                self.emit(&[O::Nil, O::Cons]);
            }
            _ => {
                self.late_condition();
                self.apply(O::If, &[]);
                let believed = self.stack.clone();
                self.surprise();
                self.stack = believed;
                self.emit(&[O::Then]);
            }
        }
    }

    fn late_overflow(&mut self) {
        // The second operand is `usual` but in one round, and then it is `usual + change`.
        let (edge, usual, change, opcode) = self.dice.pick(&[
            (i64::MAX, 0, 1, O::Add64),
            (i64::MIN, 0, 1, O::Sub64),
            (1 << 62, 1, 1, O::Mul64),
            (i64::MIN, 1, -2, O::Div64),
            (u32::MAX.into(), 0, 1, O::Narrow),
        ]);
        self.long(edge);
        self.late_condition();
        self.convert(Long);
        self.with_long(change, O::Mul64);
        self.with_long(usual, O::Add64);
        if opcode == O::Narrow {
            self.apply(O::Add64, &[Long]);
        }
        self.apply(opcode, &[if opcode == O::Narrow { Int } else { Long }]);
    }

    fn surprise(&mut self) {
        match self.dice.below(8) {
            0 | 7 => {
                let ending = self.dice.pick(&[O::Return, O::Fail]);
                self.emit(&[ending]);
            }
            1 => {
                let opcode = self
                    .dice
                    .pick(&[O::Drop, O::FromR, O::CopyR, O::ToR, O::Dup]);
                self.emit(&[opcode]);
            }
            2 => {
                self.emit(&[O::Drop]);
                self.literal(Any);
            }
            3 => {
                self.literal(Any);
                let slot = 1 + self.dice.below(12);
                self.store_in(slot);
            }
            4 => {
                let opcode = self.dice.pick(&[
                    O::Call,
                    O::Host,
                    O::Store,
                    O::Fetch,
                    O::PickN,
                    O::TuckN,
                    O::TxField,
                ]);
                self.literal(Int);
                self.emit(&[opcode]);
            }
            _ => {
                let opcode = self.dice.pick(O::ALL);
                let nests = matches!(
                    opcode,
                    O::If | O::Else | O::Then | O::Define | O::Def | O::EndDefine
                );
                if !nests && opcode.row().immediate == Immediate::No {
                    self.emit(&[opcode]);
                }
            }
        }
    }
}
