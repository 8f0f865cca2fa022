//! Translating branches, calls and returns. Translation goes the way that the run goes, and guards it.

use super::{
    instructions::{CELL, FUNCTION_ID},
    joins::Arrival,
    operations::{Action, Register, Test, ZERO},
    shadow::Entry,
    translator::{Progress, Then, Translator},
};
use crate::consensus::{bytecode::Instruction, opcode::Opcode, vm::meters::CALL_RAM};

impl Translator<'_, '_> {
    pub(super) fn branch(&mut self, instruction: &Instruction<'_>, gas: u64) -> Progress<Arrival> {
        let here = self.pc;
        let next = here.at(instruction.end as u32);
        let target = match instruction.opcode {
            Opcode::If | Opcode::Else => self.run.program.skip_target(here),
            _ => instruction
                .jump_target()
                .map_or(next, |target| here.at(target as u32)),
        };
        let arrival = if target.offset() <= here.offset() {
            Arrival::Loop
        } else {
            Arrival::Merge
        };
        if instruction.opcode.pops() == 0 {
            self.count(gas, 0, target);
            return Ok(arrival);
        }
        let Some(register) = self.top_number()? else {
            return Err(self.leave(Then::AlwaysPlain));
        };
        let truth = self.code.registers.get(register) != 0;
        let taken = truth == (instruction.opcode == Opcode::JumpIf);
        let (this_way, other_way) = if taken {
            (target, next)
        } else {
            (next, target)
        };
        self.pop(1);
        self.count(gas, -CELL, other_way);
        if register < ZERO {
            self.guard_truth(register, truth)?;
        }
        self.pc = this_way;
        Ok(if taken { arrival } else { Arrival::InLine })
    }

    /// Takes an exit to the present state unless `register` has this `truth`.
    fn guard_truth(&mut self, register: Register, truth: bool) -> Progress {
        let sense = if truth { Test::Equal } else { Test::Unequal };
        self.emit_guard(Action::ExitIf(sense, register, ZERO))?;
        if let Some((Action::Flag(flag, test), _)) = self.last_two()
            && flag.to == register
            && !self.shadow.uses(register)
            && let Some(test) = test.compared_with_zero(sense)
        {
            self.fuse(Action::ExitIf(test, flag.x, flag.y));
        }
        Ok(())
    }

    pub(super) fn call(&mut self, gas: u64) -> Progress<Arrival> {
        let function = match self.shadow.entry(0) {
            Entry::Function(function) => function,
            _ => {
                let id = self.held(0).and_then(|id| id.as_bytes());
                let Some(function) = id.and_then(|id| self.run.state.functions().with_id(&id))
                else {
                    return Err(self.leave(Then::AlwaysPlain));
                };
                self.emit_guard(Action::TakeFunction { function })?;
                function
            }
        };
        self.run.state.functions_mut().mark_called(function);
        self.pop(1);
        let here = self.pc;
        let start = self.run.state.functions().start(function);
        let is_recursion = self.run.program.is_within_body(start, here);
        if self.run.program.is_tail_call(here) {
            self.count(gas, -FUNCTION_ID, start);
            return Ok(if is_recursion {
                Arrival::Loop
            } else {
                Arrival::Call
            });
        }
        self.shadow.frames.push(here.next());
        self.count(gas, CALL_RAM as i64 - FUNCTION_ID, start);
        Ok(if is_recursion {
            Arrival::Recursion
        } else {
            Arrival::Call
        })
    }

    pub(super) fn end_call(&mut self, gas: u64) -> Progress<Arrival> {
        let (resume, arrival) = match (self.shadow.frames.pop(), self.run.state.frames().last()) {
            (Some(resume), _) => (resume, Arrival::InLine),
            (None, Some(&frame)) => {
                self.emit_guard(Action::PopFrame {
                    resume: frame.resume,
                })?;
                (frame.resume, Arrival::Recursion)
            }
            (None, None) => return Err(self.leave(Then::AlwaysPlain)),
        };
        self.count(gas, -(CALL_RAM as i64), resume);
        Ok(arrival)
    }
}
