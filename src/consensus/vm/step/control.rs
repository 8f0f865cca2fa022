//! Branches, jumps, definitions and calls.

use super::{Flow, binaries};
use crate::consensus::{
    error::ErrorKind,
    vm::{
        meters::{CALL_RAM, FUNCTION_RAM},
        program::Address,
        run::{Run, Step},
        state::{Frame, push_within},
    },
};

impl Run<'_> {
    #[inline(always)]
    pub(super) fn branch(&mut self, here: Address) -> Step<(Address, Flow)> {
        let [truth] = self.take_truths()?;
        Ok((if truth { here.next() } else { self.program.skip_target(here) }, Flow::Onward))
    }

    #[inline(always)]
    pub(super) fn jump(&self, here: Address, taken: bool) -> (Address, Flow) {
        let Some(jump) = self.program.instruction(here) else { return (here, Flow::EndOfCode) };
        let target = jump.jump_target().filter(|_| taken).unwrap_or(jump.end);
        (here.at(target as u32), if target <= jump.offset { Flow::Again } else { Flow::Onward })
    }

    #[inline(always)]
    pub(super) fn jump_if(&mut self, here: Address) -> Step<(Address, Flow)> {
        let [truth] = self.take_truths()?;
        Ok(self.jump(here, truth))
    }

    pub(super) fn define(&mut self, here: Address, push_id: bool) -> Step<(Address, Flow)> {
        let functions = &mut self.state.functions;
        let known = functions.defined.len();
        let function =
            functions.at(self.program, here).unwrap_or_else(|| functions.define(self.program, here));
        if functions.defined.len() > known {
            if functions.defined.len() as u64 > self.policy.max_functions.into() {
                return Err(ErrorKind::TooManyFunctions.into());
            }
            self.state.meters.ram += FUNCTION_RAM;
        }
        if push_id {
            self.state.push(self.state.functions.id(function));
        }
        Ok((self.program.after_definition(here), Flow::Onward))
    }

    #[inline(always)]
    pub(super) fn recurse(&mut self, here: Address) -> Step {
        let function = self.state.functions.at(self.program, here).ok_or(ErrorKind::UnknownFunction)?;
        self.give(self.state.functions.id(function))
    }

    #[inline(always)]
    pub(super) fn call(&mut self, here: Address) -> Step<(Address, Flow)> {
        self.binary_lengths::<1>()?;
        let [id] = binaries(&self.state.stack)?;
        let function = self.state.functions.with_id(&id).ok_or(ErrorKind::UnknownFunction)?;
        let callee = &mut self.state.functions.defined[function as usize];
        if callee.running {
            return Err(ErrorKind::LoopForbidden.into());
        }
        callee.running = !self.policy.loops;
        let start = callee.start;
        self.take()?;
        if !(self.policy.loops && self.program.code(here).layout.is_tail_call(here.offset())) {
            push_within(
                &mut self.state.frames,
                Frame { resume: here.next(), function },
                self.state.meters.max_ram,
            );
            self.state.meters.ram += CALL_RAM;
        }
        Ok((start, Flow::Again))
    }

    /// No jump enters a body, so a `;` always has a frame.
    #[inline(always)]
    pub(super) fn end_call(&mut self) -> Step<(Address, Flow)> {
        let frame = self.state.frames.pop().ok_or(ErrorKind::Unbalanced)?;
        self.state.meters.ram -= CALL_RAM;
        self.state.functions.defined[frame.function as usize].running = false;
        Ok((frame.resume, Flow::Again))
    }
}
