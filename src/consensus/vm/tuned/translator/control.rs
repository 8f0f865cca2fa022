//! Translating branches, calls and returns. The trace goes the way that the
//! run goes, and guards that.

use super::{
    Progress, Translator,
    instructions::Priced,
    joins::Arrival,
    sizes::{CELL, FRAME, FUNCTION_ID},
};
use crate::consensus::{
    bytecode::Instruction,
    opcode::Opcode,
    vm::tuned::{
        operation::{Formula, Operation},
        operator::Operator,
        registers::Register,
        snapshot::Entry,
        translation::ExitKind,
    },
};

impl Translator<'_, '_> {
    /// `if`, `else`, `then`, `jump` and `jump_if`.
    pub(super) fn branch(&mut self, instruction: &Instruction<'_>, priced: Priced) -> Progress {
        let (opcode, pc) = (instruction.opcode, self.here.pc);
        let next = pc.at(instruction.end as u32);
        let target = match (opcode, instruction.jump_target()) {
            (Opcode::If | Opcode::Else, _) => self.run.program.skip_target(pc),
            (_, Some(offset)) => pc.at(offset as u32),
            (_, None) => next,
        };
        let arrival = if target.offset() <= pc.offset() {
            Arrival::Loop
        } else {
            Arrival::Merge
        };
        if !matches!(opcode, Opcode::If | Opcode::JumpIf) {
            self.finish(priced, 0, target);
            return self.arrive(arrival);
        }

        let Some(condition) = self.unbox_number(0)? else {
            return Err(self.leave(ExitKind::Final));
        };
        let truth = self.bits(condition.register) != 0;
        // `if` skips on false, and `jump_if` jumps on true.
        let is_taken = truth == (opcode == Opcode::JumpIf);
        let (this_way, other_way) = if is_taken {
            (target, next)
        } else {
            (next, target)
        };
        // The guard's exit is to the point after the branch, the other way.
        self.here.snapshot.pop(1);
        self.finish(priced, -CELL, other_way);
        if !condition.register.is_constant() {
            self.guard_truth(condition.register, truth);
        }
        self.here.pc = this_way;
        if is_taken {
            self.arrive(arrival)
        } else {
            self.join_if_jump_target()
        }
    }

    /// Adds a guard that `register` has the `truth` that it has now. There is
    /// no need to run it.
    fn guard_truth(&mut self, mut register: Register, mut truth: bool) {
        let in_use = self.here.snapshot.registers_in_use();
        let guard = loop {
            let source = match self.last_operation() {
                Some(Operation::Compute(formula)) if formula.to == register => formula,
                _ => break Operation::Guard(Formula::is_zero(register), !truth),
            };
            let is_only_a_flag = !in_use.contains(register);
            if is_only_a_flag && (source.operator, source.y) == (Operator::Eq, Register::ZERO) {
                // It is `not x`, so x can be guarded instead.
                self.retract();
                (register, truth) = (source.x, !truth);
            } else if is_only_a_flag && source.operator.is_test() {
                self.retract();
                break Operation::Guard(source, truth);
            } else if source.operator.is_counting() {
                self.retract();
                break Operation::ComputeAndGuard(source, truth);
            } else {
                break Operation::Guard(Formula::is_zero(register), !truth);
            }
        };
        let exit = self.exit_here(ExitKind::Guard);
        self.append(guard, Some(exit));
    }

    pub(super) fn call(&mut self, priced: Priced) -> Progress {
        let function = self.take_callee()?;
        // A canonical witness must call each function that it defines. The run
        // makes this call now, so later ones need not mark it again.
        self.run.state.unmetered().functions.mark_called(function);
        let (pc, start) = (self.here.pc, self.run.state.functions().start(function));
        let is_tail_call = self.run.program.is_tail_call(pc);
        if is_tail_call {
            self.finish(priced, -FUNCTION_ID, start);
        } else {
            self.here.snapshot.push_frame(pc.next());
            self.finish(priced, FRAME - FUNCTION_ID, start);
        }
        let calls_itself = self.run.program.is_within_body(start, pc);
        self.arrive(match (calls_itself, is_tail_call) {
            (true, true) => Arrival::Loop,
            (true, false) => Arrival::Recursion,
            (false, _) => Arrival::Call,
        })
    }

    /// Pops the id on top, and gives its function. If it has none, the step
    /// function is to report that.
    fn take_callee(&mut self) -> Progress<u32> {
        if let Entry::Function(function) = self.here.snapshot.entry(0) {
            self.here.snapshot.pop(1);
            return Ok(function);
        }
        let id = self.boxed_value(0).and_then(|id| id.as_bytes());
        let Some(function) = id.and_then(|id| self.run.state.functions().with_id(&id)) else {
            return Err(self.leave(ExitKind::Final));
        };
        self.emit_guard(Operation::TakeFunction { function })?;
        self.here.snapshot.pop(1);
        Ok(function)
    }

    pub(super) fn end_call(&mut self, priced: Priced) -> Progress {
        if let Some(resume) = self.here.snapshot.pop_frame() {
            // The call began in this trace, and never got a frame.
            self.finish(priced, -FRAME, resume);
            return self.join_if_jump_target();
        }
        let Some(frame) = self.run.state.frames().last() else {
            return Err(self.leave(ExitKind::Final));
        };
        let resume = frame.resume;
        self.emit_guard(Operation::PopFrame { resume })?;
        self.finish(priced, -FRAME, resume);
        self.arrive(Arrival::Recursion)
    }
}
