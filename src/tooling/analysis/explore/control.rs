//! Branches, jumps, definitions and calls along one path.

use super::{
    Explorer, Step, Stop, Suspicion,
    path::{Frame, Path},
};
use crate::{
    consensus::{
        bytecode::Instruction,
        error::{ErrorKind, Part},
        opcode::Opcode,
        vm::meters::{CALL_RAM, FUNCTION_RAM},
    },
    tooling::analysis::{
        cost::Charge,
        report::{GapKind, Role},
        shape::Shape,
        terms::TermId,
    },
};

/// A path is followed around loops this many times,
const MAX_TURNS: u32 = 1_024;
/// or this many if it had a choice each time.
const MAX_CHOSEN_TURNS: u32 = 8;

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
                let frame = std::iter::from_fn(|| path.frames.pop()).find(|frame| !frame.is_tail);
                let call = frame.ok_or(ErrorKind::Unbalanced)?.call;
                path.place = call.at(call.offset + 1);
                path.ledger.occupy(-(CALL_RAM as i64));
                Ok(())
            }
            Opcode::Return => {
                path.frames.clear();
                path.place = self.subject.script.place(self.subject.script.bytes.len());
                Ok(())
            }
            _ => self.go_to(path, target),
        }
    }

    fn go_to(&mut self, path: &mut Path, offset: usize) -> Step {
        path.place = self.here.at(offset);
        if offset <= self.here.offset {
            turn(path)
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
                path.last_choice = Some(self.here);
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
            path.place.offset = code.after_definition(self.here.offset);
            if path.defined.insert(id) && !path.supplied.contains(&id) {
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
            if in_script && !path.defined.contains(&constant) {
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
        if !path.defined.contains(&function) {
            path.supplied.insert(function);
        }
        let loops = self.subject.policy.loops;
        if path.frames.iter().any(|frame| frame.function == function) {
            if !loops {
                return Err(ErrorKind::LoopForbidden.into());
            }
            turn(path)?;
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
        path.frames.push(Frame {
            call: self.here,
            function,
            is_tail,
        });
        path.place = start;
        Ok(())
    }
}

fn turn(path: &mut Path) -> Step {
    let turns = &mut path.turns;
    turns.all += 1;
    turns.chosen += u32::from(std::mem::take(&mut turns.has_chosen_since));
    if turns.all > MAX_TURNS || turns.chosen > MAX_CHOSEN_TURNS {
        Err(Stop::Gap(GapKind::Loop))
    } else {
        Ok(())
    }
}
