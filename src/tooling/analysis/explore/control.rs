//! Branches, jumps, definitions and calls along one path.

use super::explorer::Explorer;
use crate::{
    consensus::{
        bytecode::Instruction,
        error::{ErrorKind, Part},
        opcode::Opcode,
        vm::meters::{CALL_RAM, FUNCTION_RAM},
    },
    tooling::analysis::{
        cost::Charge,
        findings::Suspicion,
        path::{Path, Step, Stop},
        report::{GapKind, Role},
        values::{Shape, TermId},
    },
};

impl Explorer<'_> {
    pub(super) fn transfer(&mut self, path: &mut Path, instruction: &Instruction<'_>) -> Step {
        let layout = &self.subject.code(self.here.part).layout;
        let next = instruction.end;
        let target = instruction.jump_target().unwrap_or(next);
        match instruction.opcode {
            Opcode::If => self.branch(path, next, layout.skip_target(instruction.offset) as usize),
            Opcode::Else => self.go_to(path, layout.skip_target(instruction.offset) as usize),
            Opcode::JumpIf => self.branch(path, target, next),
            Opcode::Call => self.call(path),
            Opcode::EndDefine => {
                path.calls.leave()?;
                path.ledger.occupy(-(CALL_RAM as i64));
                Ok(())
            }
            Opcode::Return => {
                let script = &self.subject.script;
                path.calls.leave_all(script.place(script.bytes.len()));
                Ok(())
            }
            _ => self.go_to(path, target),
        }
    }

    fn go_to(&mut self, path: &mut Path, offset: usize) -> Step {
        path.calls.go_to(self.here.at(offset));
        if offset <= self.here.offset {
            path.calls.turn()
        } else {
            Ok(())
        }
    }

    fn branch(&mut self, path: &mut Path, if_true: usize, if_false: usize) -> Step {
        let condition = path.pop_as(&mut self.terms, Shape::BINARY, Some(Role::Condition))?;
        self.findings.decisive |= condition.marks;
        self.charge(path, Charge::Whole(condition.id));
        let take = |this: &mut Self, path: &mut Path, truth: bool| -> Step {
            path.suppose(&mut this.terms, condition.id, Shape::with_truth(truth))?;
            this.go_to(path, if truth { if_true } else { if_false })
        };
        let truth = path.shape(&self.terms, condition.id).truth;
        if truth.is_none() {
            // A check whose other side only fails is no choice that an author would look for.
            let code = self.subject.code(self.here.part);
            let fails =
                |offset: usize| -> bool { code.bytes.get(offset) == Some(&Opcode::Fail.byte()) };
            if !fails(if_true) && !fails(if_false) {
                path.trail.note_choice(self.here);
            }
            self.fork(path, |this, path| take(this, path, false))?;
        }
        take(self, path, truth.unwrap_or(true))
    }

    /// `:`, `def` and `recurse`.
    pub(super) fn name_function(&mut self, path: &mut Path, opcode: Opcode) {
        let code = self.subject.code(self.here.part);
        let id = self.function_ids[&(code.part, code.layout.body_index(self.here.offset))];
        if opcode != Opcode::Recurse {
            path.calls
                .go_to(code.place(code.after_definition(self.here.offset)));
            if path.functions.define(id) {
                path.ledger.occupy(FUNCTION_RAM as i64);
            }
        }
        if opcode != Opcode::Define {
            path.push(&self.terms, id.into());
        }
    }

    fn call(&mut self, path: &mut Path) -> Step {
        let id = path.pop_as(&mut self.terms, Shape::BINARY, Some(Role::FunctionId))?;
        self.findings.decisive |= id.marks;
        path.require(
            &mut self.terms,
            id.id,
            Shape::DIGEST,
            ErrorKind::UnknownFunction,
        )?;
        if let Some(constant) = path.shape(&self.terms, id.id).exact {
            let in_script = self
                .functions
                .get(&constant)
                .is_some_and(|body| body.start.part == Part::Script);
            if in_script && !path.functions.is_defined(constant) {
                self.findings.suspect(self.here, Suspicion::UndefinedCall);
            }
            return self.enter(path, constant);
        }
        if !path.knowledge.is_trusted(&self.terms, id.id) {
            self.findings.suspect(self.here, Suspicion::ChosenCall);
            return Err(Stop::Gap(GapKind::ChosenFunction));
        }
        // A proof, a signature or the context vouches for the id, so it may be any function's.
        for known in self.functions.keys().copied().collect::<Vec<TermId>>() {
            let shape = self.terms.get(known).shape;
            self.fork(path, |this, path| {
                path.suppose(&mut this.terms, id.id, shape)?;
                this.enter(path, known)
            })?;
        }
        Err(Stop::Gap(GapKind::HiddenFunction))
    }

    fn enter(&mut self, path: &mut Path, function: TermId) -> Step {
        let start = self
            .functions
            .get(&function)
            .ok_or(Stop::Gap(GapKind::HiddenFunction))?
            .start;
        path.functions.note_call(function);
        let loops = self.subject.policy.loops;
        if path.calls.is_inside(function) {
            if !loops {
                return Err(ErrorKind::LoopForbidden.into());
            }
            path.calls.turn()?;
        }
        let is_tail = loops
            && self
                .subject
                .code(self.here.part)
                .layout
                .is_tail_call(self.here.offset);
        if !is_tail {
            path.ledger.occupy(CALL_RAM as i64);
        }
        path.calls.enter(self.here, function, start, is_tail);
        Ok(())
    }
}
