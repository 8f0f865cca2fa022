//! Writes a witness and a script, statement by statement, with a model of the stack's types.
//!
//! A careful writer keeps to the model, so its code runs to the end or to a limit. A reckless one
//! now and then leaves out a guard or plants a fault.

mod chain;
mod control;
mod functions;
mod model;
mod numbers;
mod sequences;
mod stack;
mod variables;

use core::mem;

use super::{Spend, dice::Dice, setting};
use crate::{Facts, Mode, Opcode, Policy, bytecode::Builder};
use model::{Kind, MAX_NESTING, Scope};

#[derive(Clone, Copy, Debug)]
pub(super) struct HostFunction {
    pub(super) number: u32,
    pub(super) pops: u8,
    pub(super) pushes: u8,
}

type Statement<'a> = fn(&mut Writer<'a>);

struct Writer<'a> {
    dice: Dice<'a>,
    policy: &'a Policy,
    facts: &'a Facts,
    host_functions: &'a [HostFunction],
    reckless: bool,
    /// Only statements on numbers, so that whole loops stay in the tuned path's registers.
    numeric: bool,
    code: Builder,
    stack: Vec<Kind>,
    scope: Scope,
    /// The highest `runs` so far in the function being written.
    most_runs: u32,
    /// Counters and function ids each get a slot of their own.
    private_slots: u32,
    used_denied_opcode: bool,
}

/// The witness and the script for `spend`'s mode, policy and facts.
pub(super) fn write(
    dice: Dice<'_>,
    spend: &Spend,
    host_functions: &[HostFunction],
    reckless: bool,
) -> (Vec<u8>, Vec<u8>) {
    let mut writer = Writer {
        dice,
        policy: &spend.policy,
        facts: &spend.facts,
        host_functions,
        reckless,
        numeric: false,
        code: Builder::new(),
        stack: Vec::new(),
        scope: Scope {
            runs: 1,
            ..Scope::default()
        },
        most_runs: 1,
        private_slots: 0,
        used_denied_opcode: false,
    };
    writer.numeric = writer.dice.one_in(3);
    let leaves_truth = spend.mode == Mode::Verify && !writer.dice.one_in(4);
    let signer = writer.witness();
    let witness = writer.take_code();
    if let Some(key) = signer {
        writer.check_witness_signature(&key);
    }
    if writer.dice.one_in(2) {
        writer.unless_denied(Writer::fill_int_variables);
    }
    while writer.dice.next_row() {
        writer.statement();
    }
    if leaves_truth {
        writer.unless_denied(Writer::leave_truth);
    }
    (witness, writer.take_code())
}

impl<'a> Writer<'a> {
    /// Gives the key, if a signature is left on top.
    fn witness(&mut self) -> Option<Vec<u8>> {
        for _ in 0..self.dice.below(4) {
            if self.policy.functions && self.dice.one_in(3) {
                self.unless_denied(Self::define_in_witness);
            } else {
                let value = setting::value(&mut self.dice, 2);
                self.push_value(&value);
            }
        }
        if self.risks(24) {
            self.emit(&[Opcode::Nop]);
        }
        if self.dice.one_in(6) {
            self.sign_in_witness()
        } else {
            None
        }
    }

    fn leave_truth(&mut self) {
        self.settle(&[Kind::Binary]);
        self.int(1);
        self.apply(Opcode::BitOr, &[Kind::Binary]);
    }

    fn statement(&mut self) {
        let weight = |allowed: bool, weight: u32| -> u32 { if allowed { weight } else { 0 } };
        let nests = self.scope.nesting < MAX_NESTING;
        let loops = self.may_loop();
        let defines = nests && self.policy.functions && !self.scope.in_function;
        let mixed = !self.numeric;
        let statements: [(u32, Statement<'a>); 26] = [
            (26, Self::int_arithmetic),
            (12, Self::long_arithmetic),
            (10, Self::logic),
            (20, Self::shuffle),
            (5, Self::push_any),
            (16, Self::variable),
            (6, Self::computed_variable),
            (2, Self::read_meter),
            (5, Self::change_type),
            (1, Self::tall_expression),
            (weight(self.numeric, 1), Self::many_constants),
            (weight(loops, 4), Self::pile_and_fold),
            (weight(mixed, 12), Self::binary_operation),
            (weight(mixed, 14), Self::list_operation),
            (weight(mixed, 6), Self::fact),
            (weight(mixed && self.scope.runs < 20, 2), Self::signature),
            (weight(mixed, 2), Self::proof),
            (
                weight(self.policy.host && !self.host_functions.is_empty(), 6),
                Self::host_call,
            ),
            (weight(nests, 14), Self::branch),
            (weight(nests, 5), Self::forward_jump),
            (weight(nests, 5), Self::with_return_stack),
            (weight(nests && mixed, 4), Self::branch_on_type),
            (
                weight(loops, if self.scope.runs == 1 { 30 } else { 8 }),
                Self::counted_loop,
            ),
            (
                weight(defines, if self.scope.nesting == 0 { 16 } else { 2 }),
                Self::define_and_call,
            ),
            (weight(!self.scope.functions.is_empty(), 14), Self::call),
            (weight(self.reckless, 6), Self::plant_fault),
        ];
        let statement = self.dice.weighted(&statements);
        self.unless_denied(statement);
    }

    /// Writes `part`, and takes it back if it needs an opcode that the policy denies.
    fn unless_denied(&mut self, part: Statement<'a>) {
        if self.policy.deny.iter().next().is_none() {
            return part(self);
        }
        let before = (self.code.clone(), self.stack.clone(), self.scope.clone());
        let used_before = mem::take(&mut self.used_denied_opcode);
        part(self);
        if mem::replace(&mut self.used_denied_opcode, used_before) {
            (self.code, self.stack, self.scope) = before;
        }
    }

    /// Some statements, which leave a stack of the kinds in `shape`.
    fn block(&mut self, shape: &[Kind]) {
        let outer = self.scope.clone();
        self.scope.nesting += 1;
        let mean_length = if self.scope.nesting == 1 { 6 } else { 3 };
        while self.dice.next_row() && self.dice.below(mean_length) != 0 {
            self.statement();
        }
        self.settle(shape);
        self.scope = outer;
    }

    /// Whether to leave out a guard this time.
    fn risks(&mut self, one_in: u8) -> bool {
        self.reckless && self.dice.one_in(one_in)
    }

    /// Writes `opcodes` without telling the model.
    fn emit(&mut self, opcodes: &[Opcode]) {
        self.used_denied_opcode |= opcodes
            .iter()
            .any(|opcode| self.policy.deny.contains(*opcode));
        self.code.ops(opcodes);
    }

    /// Writes `opcode`, which leaves `results` in place of its operands.
    fn apply(&mut self, opcode: Opcode, results: &[Kind]) {
        self.emit(&[opcode]);
        self.replace(opcode.pops() as usize, results);
    }

    fn replace(&mut self, count: usize, results: &[Kind]) {
        self.stack.truncate(self.stack.len() - count);
        self.stack.extend(results);
    }

    fn take_code(&mut self) -> Vec<u8> {
        self.code
            .finish()
            .expect("each label is bound once, and the code is small")
    }
}
