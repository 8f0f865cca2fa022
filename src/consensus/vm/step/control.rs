//! Branches, jumps, definitions and calls.

use crate::consensus::{
    error::ErrorKind,
    value::Repr,
    vm::{
        meters::{CALL_RAM, FUNCTION_RAM},
        program::Address,
        run::{Run, Step},
        state::{Frame, push_within},
    },
};

impl Run<'_> {
    #[inline(always)]
    pub(super) fn go_to(&mut self, target: Address) -> Step {
        self.state.pc = target;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn branch(&mut self, here: Address) -> Step {
        if self.take_truth()? {
            Ok(())
        } else {
            self.go_to(self.program.skip_target(here))
        }
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, here: Address, taken: bool) -> Step {
        let distance = i32::from_be_bytes(self.immediate(here)?);
        let target = (self.state.pc.offset() as u32).wrapping_add_signed(distance);
        if taken {
            self.go_to(here.at(target))
        } else {
            Ok(())
        }
    }

    pub(super) fn define(&mut self, here: Address, push_id: bool) -> Step {
        let functions = &mut self.state.functions;
        let known = functions.defined.len();
        let function = functions
            .at(self.program, here)
            .unwrap_or_else(|| functions.define(self.program, here));
        if functions.defined.len() > known {
            if functions.defined.len() as u64 > self.policy.max_functions.into() {
                return Err(ErrorKind::TooManyFunctions.into());
            }
            self.state.meters.ram += FUNCTION_RAM;
        }
        if push_id {
            self.state.push(self.state.functions.id(function));
        }
        self.go_to(self.program.after_definition(here))
    }

    #[inline(always)]
    pub(super) fn recurse(&mut self, here: Address) -> Step {
        let function = self
            .state
            .functions
            .at(self.program, here)
            .ok_or(ErrorKind::UnknownFunction)?;
        self.give(self.state.functions.id(function))
    }

    #[inline(always)]
    pub(super) fn call(&mut self, here: Address) -> Step {
        let function = match &self.top()?.0 {
            Repr::Blob(id) => self.state.functions.with_id(id.bytes()),
            Repr::List(_) => return Err(ErrorKind::TypeMismatch.into()),
            _ => None,
        };
        let function = function.ok_or(ErrorKind::UnknownFunction)?;
        let callee = &mut self.state.functions.defined[function as usize];
        if callee.running {
            return Err(ErrorKind::LoopForbidden.into());
        }
        callee.running = !self.policy.loops;
        let start = callee.start;
        self.state.functions.mark_called(function);
        self.state.discard(1);
        if !(self.policy.loops && self.program.code(here).layout.is_tail_call(here.offset())) {
            let frame = Frame {
                resume: here.next(),
                function,
            };
            push_within(&mut self.state.frames, frame, self.state.meters.max_ram);
            self.state.meters.ram += CALL_RAM;
        }
        self.go_to(start)
    }

    /// No jump enters a body, so a `;` always has a frame.
    #[inline(always)]
    pub(super) fn end_call(&mut self) -> Step {
        let frame = self.state.frames.pop().ok_or(ErrorKind::Unbalanced)?;
        self.state.meters.ram -= CALL_RAM;
        self.state.functions.defined[frame.function as usize].running = false;
        self.go_to(frame.resume)
    }
}
