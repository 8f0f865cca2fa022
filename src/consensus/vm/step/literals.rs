//! Instructions that push their immediate.

use crate::consensus::{
    bytecode::{Instruction, Operand},
    error::ErrorKind,
    opcode::Opcode,
    value::Value,
    vm::{
        program::Address,
        run::{Run, Step},
    },
};

impl Run<'_> {
    /// Reads the `N` bytes after the opcode at `here`, and moves on past them.
    #[inline(always)]
    pub(super) fn immediate<const N: usize>(&mut self, here: Address) -> Step<[u8; N]> {
        let start = here.offset() + 1;
        self.state.pc = here.at((start + N) as u32);
        let rest = self.program.code(here).bytes.get(start..);
        Ok(*rest
            .and_then(<[u8]>::first_chunk)
            .ok_or(ErrorKind::Truncated)?)
    }

    #[inline(always)]
    pub(super) fn int_in_opcode(&mut self, here: Address) -> Step {
        let byte = self.program.code(here).bytes[here.offset()];
        self.give(Value::int((byte - Opcode::Int0.byte()).into()))
    }

    #[inline(always)]
    pub(super) fn literal<const N: usize>(
        &mut self,
        here: Address,
        read: fn([u8; N]) -> Value,
    ) -> Step {
        let immediate = self.immediate(here)?;
        self.give(read(immediate))
    }

    #[inline(always)]
    pub(super) fn binary_literal(&mut self, here: Address) -> Step {
        let Some(Instruction {
            operand: Operand::Binary(bytes),
            end,
            ..
        }) = self.program.instruction(here)
        else {
            return Err(ErrorKind::Truncated.into());
        };
        self.state.pc = here.at(end as u32);
        self.give(self.program.code(here).layout.literal(here.offset(), bytes))
    }
}
