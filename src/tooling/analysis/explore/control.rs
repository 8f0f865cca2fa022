//! Branches, jumps, definitions and calls along one path.

use super::explorer::Explorer;
use crate::{
    consensus::{
        bytecode::Instruction,
        error::{ErrorKind, Part},
        opcode::Opcode,
        value::Value,
        vm::meters::{CALL_RAM, FUNCTION_RAM},
    },
    tooling::analysis::{
        cost::Charge,
        effort::ENTRY,
        findings::{Event, Suspicion, Use, Way},
        path::{Frame, Path, Step, Stop},
        reasoning::Candidate,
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
                path.calls.leave_all(self.subject.end());
                Ok(())
            }
            _ => self.go_to(path, target),
        }
    }

    fn go_to(&mut self, path: &mut Path, offset: usize) -> Step {
        if offset <= self.here.offset {
            return path.calls.jump_back(self.here, offset);
        }
        path.calls.go_to(self.here.at(offset));
        Ok(())
    }

    fn branch(&mut self, path: &mut Path, if_true: usize, if_false: usize) -> Step {
        let condition = self.take(path, Shape::BINARY, Some(Role::Condition))?;
        self.track_condition(path, condition.mark);
        self.charge(path, Charge::Whole(condition.id));
        let target = |truth: bool| -> usize { if truth { if_true } else { if_false } };
        let fails = |truth: &bool| -> bool {
            self.subject.opcode_at(self.here.at(target(*truth))) == Some(Opcode::Fail)
        };
        // A check whose other side only fails is no choice that an author would look for.
        let failing_side = [false, true].into_iter().find(fails);
        let is_constant = self.is_literal(condition);
        let take = |this: &mut Self, path: &mut Path, truth: bool| -> Step {
            path.suppose(&mut this.terms, condition.id, Shape::with_truth(truth))?;
            if failing_side.is_none() && !is_constant {
                this.record(path, Event::Took(Way::Branch(this.here, truth)));
            }
            this.go_to(path, target(truth))
        };
        let truth = match (path.shape(&self.terms, condition.id).truth, failing_side) {
            (Some(truth), _) => truth,
            (None, Some(failing)) => {
                self.reject(path, self.here.at(target(failing)), ErrorKind::Failed);
                self.findings.note_passed(self.here);
                path.calls.note_fork();
                !failing
            }
            (None, None) => {
                path.trail.note_choice(self.here);
                self.fork(path, |this, path| take(this, path, false))?;
                true
            }
        };
        if is_constant {
            path.calls.note_counted_test();
        }
        take(self, path, truth)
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
        let id = self.take(path, Shape::BINARY, Some(Role::FunctionId))?;
        path.trail
            .rely_on(&mut self.findings, id.mark, Use::Operand);
        path.require(
            &mut self.terms,
            id.id,
            Shape::DIGEST,
            ErrorKind::UnknownFunction,
        )?;
        if self.terms.is_constant(id.id) {
            return self.call_fixed(path, id.id);
        }
        if let Some(constant) = path.shape(&self.terms, id.id).exact {
            return self.call_picked(path, constant);
        }
        self.settle(path);
        if !path.pins.is_pinned(&self.known(path), id.id) {
            self.findings.suspect(self.here, Suspicion::ChosenCall);
            return Err(Stop::Gap(GapKind::ChosenFunction));
        }
        let fixed = self.fixed_ids(path, id.id);
        // Unless the script lists the ids, a proof, a signature or the context vouches for this one,
        // so it may be any function's.
        let any = || -> Vec<TermId> { self.functions.keys().copied().collect() };
        for function in fixed.clone().unwrap_or_else(any) {
            let shape = self.terms.get(function).shape;
            self.fork(path, |this, path| {
                path.suppose(&mut this.terms, id.id, shape)?;
                if fixed.is_some() {
                    this.call_picked(path, function)
                } else {
                    this.enter(path, function)
                }
            })?;
        }
        Err(if fixed.is_some() {
            Stop::Impossible
        } else {
            Stop::Gap(GapKind::HiddenFunction)
        })
    }

    /// The constants of which `id` is one, if there are such.
    fn fixed_ids(&mut self, path: &Path, id: TermId) -> Option<Vec<TermId>> {
        let candidates = self.known(path).candidates(id);
        let constant = |candidate: Candidate| -> Option<TermId> {
            match candidate {
                Candidate::Binary(bytes) => Some(self.terms.constant(Value::binary(&bytes))),
                Candidate::Unknown(_) | Candidate::Field(_) => None,
            }
        };
        candidates.into_iter().map(constant).collect()
    }

    /// Calls one of the functions among which the script lets the spender or the chain pick.
    fn call_picked(&mut self, path: &mut Path, function: TermId) -> Step {
        if let Some(start) = self.functions.get(&function).map(|body| body.start) {
            self.record(path, Event::Took(Way::Called(start)));
        }
        self.call_fixed(path, function)
    }

    fn call_fixed(&mut self, path: &mut Path, function: TermId) -> Step {
        let body = self.functions.get(&function);
        let is_in_script = body.is_some_and(|body| body.start.part == Part::Script);
        if is_in_script
            && !path.functions.is_defined(function)
            && !self.subject.policy.canonical_witness
        {
            self.findings.suspect(self.here, Suspicion::UndefinedCall);
        }
        self.enter(path, function)
    }

    fn enter(&mut self, path: &mut Path, function: TermId) -> Step {
        let body = self.functions.get(&function);
        let start = body.ok_or(Stop::Gap(GapKind::HiddenFunction))?.start;
        let policy = self.subject.policy;
        // A canonical witness may not define a function that stands in the script.
        if policy.canonical_witness
            && start.part == Part::Script
            && !path.functions.is_defined(function)
        {
            return Err(ErrorKind::UnknownFunction.into());
        }
        path.functions.note_call(function);
        if path.calls.is_inside(function) {
            if !policy.loops {
                return Err(ErrorKind::LoopForbidden.into());
            }
            path.calls.turn()?;
        }
        let layout = &self.subject.code(self.here.part).layout;
        let is_tail = policy.loops && layout.is_tail_call(self.here.offset);
        if !is_tail {
            path.ledger.occupy(CALL_RAM as i64);
        }
        self.terms.effort.spend(ENTRY);
        let unused = self.contexts.len() as u32 + 1;
        let context = *self
            .contexts
            .entry((path.calls.context(), self.here))
            .or_insert(unused);
        path.calls.enter(
            Frame {
                call: self.here,
                function,
                context,
                is_tail,
            },
            start,
        );
        Ok(())
    }
}
