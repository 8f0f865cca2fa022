//! Definitions, calls and recursion.

use core::mem;

use super::{
    Writer,
    model::{
        Counter, Function,
        Kind::{self, Binary, Int},
        MAX_RUNS, Recursion, Scope,
    },
};
use crate::{Opcode as O, crypto::sha256};

/// The count that a recursive body is written for.
const USUAL_DEPTH: u32 = 100;

impl Writer<'_> {
    pub(super) fn define_in_witness(&mut self) {
        self.define_any(None);
    }

    pub(super) fn define_and_call(&mut self) {
        let slot = self.private_slot().filter(|_| self.dice.one_in(2));
        self.define_any(slot);
        if let Some(Function {
            shape,
            recursion: Recursion::None,
            ..
        }) = self.scope.functions.last().cloned()
            && self.dice.one_in(2)
        {
            self.define(None, shape, Recursion::None);
        }
        if self.may_loop() && self.dice.one_in(4) {
            self.call_in_loop();
        } else if !self.dice.one_in(4) {
            self.call_function(self.scope.functions.len() - 1);
        }
    }

    fn define_any(&mut self, slot: Option<u32>) {
        let recursion = match self.dice.below(5) {
            1 | 2 if self.policy.loops => Recursion::Linear,
            3 if self.policy.loops || self.reckless && slot.is_some() => Recursion::Tree,
            _ => Recursion::None,
        };
        let shape = match self.scope.functions.last() {
            Some(last) if self.dice.one_in(2) => last.shape.clone(),
            _ => (0..self.dice.below(4)).map(|_| self.any_kind()).collect(),
        };
        self.define(slot, shape, recursion);
    }

    fn define(&mut self, slot: Option<u32>, shape: Vec<Kind>, recursion: Recursion) {
        let inner = Scope {
            written: self.scope.written,
            functions: self.scope.functions.clone(),
            runs: if recursion == Recursion::None {
                8
            } else {
                USUAL_DEPTH
            },
            nesting: self.scope.nesting,
            in_function: true,
            ..Scope::default()
        };
        let runs = inner.runs;
        let outer_scope = mem::replace(&mut self.scope, inner);
        let outer = (
            mem::take(&mut self.code),
            mem::replace(&mut self.stack, shape.clone()),
        );
        self.most_runs = runs;
        match recursion {
            Recursion::None => self.plain_body(&shape),
            _ => self.recursive_body(&shape, recursion, slot),
        }
        let body = self.take_code();
        (self.code, self.stack) = outer;
        self.scope = outer_scope;

        let times = if self.dice.one_in(12) { 2 } else { 1 };
        for _ in 0..times {
            self.write_definition(&body, slot);
        }
        let cost = self.most_runs / runs;
        self.scope.functions.push(Function {
            id: sha256(&body),
            slot,
            shape,
            recursion,
            cost,
        });
    }

    fn write_definition(&mut self, body: &[u8], slot: Option<u32>) {
        self.emit(&[if slot.is_some() { O::Def } else { O::Define }]);
        self.code.raw(body);
        self.emit(&[O::EndDefine]);
        if let Some(slot) = slot {
            self.stack.push(Binary);
            self.store_in(slot);
        }
    }

    /// It may end with a tail call of another function.
    fn plain_body(&mut self, shape: &[Kind]) {
        self.block(shape);
        if let Some(next) = self
            .function_of_shape(shape, None)
            .filter(|_| self.dice.one_in(2))
        {
            self.push_id(&next);
            self.apply(O::Call, &[]);
        }
    }

    fn recursive_body(&mut self, shape: &[Kind], recursion: Recursion, slot: Option<u32>) {
        self.emit(&[O::Dup]);
        let exits_first = self.dice.one_in(2);
        self.emit(if exits_first {
            &[O::Not, O::If, O::Drop, O::Else]
        } else {
            &[O::If]
        });
        self.stack.push(Int);
        self.with_int(1, O::Sub);
        self.move_to_returns();
        self.scope.counter = Some((Counter::Returns(1), USUAL_DEPTH));
        self.block(shape);
        if recursion == Recursion::Tree {
            self.push_counter();
            self.call_self(slot);
        }
        self.move_from_returns();
        self.scope.counter = None;
        self.call_self(slot);
        // With nothing after it, that was a tail call.
        if self.dice.one_in(2) {
            self.emit(&[O::Nop]);
            self.block(shape);
        }
        self.emit(if exits_first {
            &[O::Then]
        } else {
            &[O::Else, O::Drop, O::Then]
        });
    }

    fn call_self(&mut self, slot: Option<u32>) {
        match slot {
            Some(slot) if !self.policy.loops || self.dice.one_in(2) => {
                self.fetch_from(slot, Binary)
            }
            _ => self.apply(O::Recurse, &[Binary]),
        }
        self.apply(O::Call, &[]);
        self.replace(1, &[]);
    }

    /// A function that does not recurse, and is cheap enough to call here.
    fn function_of_shape(
        &mut self,
        shape: &[Kind],
        other_than: Option<[u8; 32]>,
    ) -> Option<Function> {
        let fits = |function: &&Function| -> bool {
            function.recursion == Recursion::None
                && function.shape == shape
                && Some(function.id) != other_than
                && function.cost * self.scope.runs <= MAX_RUNS
        };
        let fitting: Vec<&Function> = self.scope.functions.iter().filter(fits).collect();
        fitting
            .get(self.dice.index(fitting.len()))
            .copied()
            .cloned()
    }

    fn push_id(&mut self, function: &Function) {
        match function.slot {
            Some(slot) if !self.dice.one_in(4) => self.fetch_from(slot, Binary),
            _ if self.risks(24) => self.binary(&sha256(&function.id)),
            _ => self.binary(&function.id),
        }
    }

    pub(super) fn call(&mut self) {
        let index = self.dice.index(self.scope.functions.len());
        self.call_function(index);
    }

    fn call_in_loop(&mut self) {
        let index = self.scope.functions.len() - 1;
        let Function { shape, cost, .. } = self.scope.functions[index].clone();
        self.operands(&shape);
        let rounds = self.rounds(cost);
        self.repeat(rounds, true, |writer, _| {
            let shape = writer.stack.clone();
            writer.call_function(index);
            writer.block(&shape);
        });
    }

    fn call_function(&mut self, index: usize) {
        let function = self.scope.functions[index].clone();
        if function.cost * self.scope.runs > 2 * MAX_RUNS {
            return;
        }
        self.operands(&function.shape);
        let mut rounds = 1;
        if function.recursion != Recursion::None {
            rounds = self.rounds(function.cost);
            self.code.int(if function.recursion == Recursion::Tree {
                rounds.ilog2()
            } else {
                rounds
            });
            self.stack.push(Int);
        }
        self.most_runs = self.most_runs.max(self.scope.runs * function.cost * rounds);
        self.push_id(&function);
        // One place may call either of two functions.
        if function.recursion == Recursion::None
            && let Some(other) = self
                .function_of_shape(&function.shape, Some(function.id))
                .filter(|_| !self.dice.one_in(3))
        {
            self.int_below(3);
            self.apply(O::If, &[]);
            self.apply(O::Drop, &[]);
            self.push_id(&other);
            self.emit(&[O::Then]);
        }
        self.apply(O::Call, &[]);
        self.replace(
            function.shape.len() + usize::from(function.recursion != Recursion::None),
            &function.shape,
        );
    }
}
