//! The one pass over a script or witness before it runs.
//!
//! The rules rank faults by stage and only then by offset: bytes, nesting, jumps, policy. So a
//! fault in the bytes ends the scan at once, while the first of each later stage is kept until the
//! end shows that nothing outranks it.

use super::{Layout, jumps::Jumps, nesting::Nesting};
use crate::consensus::{
    bytecode::decoder::{DecodeError, Extent},
    error::ErrorKind,
    opcode::{Opcode, OpcodeSet},
};

/// The instructions that a scan looks out for on behalf of a policy.
#[derive(Clone, Copy, Default)]
pub(crate) struct Forbidden {
    pub(crate) at_top_level: OpcodeSet,
    pub(crate) in_bodies: OpcodeSet,
    pub(crate) backward_jumps: bool,
}

/// The opcodes that [`Nesting`] reads.
const NESTING: OpcodeSet = OpcodeSet::new()
    .with(Opcode::If)
    .with(Opcode::Else)
    .with(Opcode::Then)
    .with(Opcode::Define)
    .with(Opcode::Def)
    .with(Opcode::EndDefine)
    .with(Opcode::Recurse);
const JUMPS: OpcodeSet = OpcodeSet::new().with(Opcode::Jump).with(Opcode::JumpIf);

impl Layout {
    /// The layout of `code`, which is at most 1 GiB, or its first fault of bytes, nesting or jumps.
    pub(crate) fn of(code: &[u8]) -> Result<Self, DecodeError> {
        let mut layout = Self::default();
        layout.scan(code, &Forbidden::default())?;
        Ok(layout)
    }

    /// Becomes the layout of `code`, and gives the offset of its first `forbidden` instruction.
    /// After an `Err` the layout means nothing.
    #[inline(always)]
    pub(crate) fn scan(
        &mut self,
        code: &[u8],
        forbidden: &Forbidden,
    ) -> Result<Option<usize>, DecodeError> {
        self.clear();
        let mut nesting = Nesting::default();
        let mut jumps = Jumps::new(code);
        let mut opcodes = OpcodeSet::new();
        let mut forbidden_here = forbidden.at_top_level;
        let mut first_forbidden = None;
        let mut first_unbalanced = None;

        let mut offset = 0;
        while offset < code.len() {
            let Extent { row, end } = Extent::at(code, offset)?;
            opcodes = opcodes.union(row.as_set);
            jumps.add_instruction(offset);
            if first_forbidden.is_none() && forbidden_here.overlaps(&row.as_set) {
                first_forbidden = Some(offset);
            }
            if JUMPS.overlaps(&row.as_set) {
                jumps.add_jump(offset);
            } else if first_unbalanced.is_none() && NESTING.overlaps(&row.as_set) {
                if nesting.read(code, offset, row.opcode, self).is_err() {
                    first_unbalanced = Some(offset);
                }
                forbidden_here = if nesting.is_in_body() {
                    forbidden.in_bodies
                } else {
                    forbidden.at_top_level
                };
            }
            offset = end;
        }
        self.opcodes = opcodes;

        if let Some(offset) = first_unbalanced.or(nesting.left_open()) {
            return Err(DecodeError::new(ErrorKind::Unbalanced, offset));
        }
        if !jumps.is_empty()
            && let Some(backward) = jumps.check(code, &self.bodies)?
        {
            self.jumps_back = true;
            if forbidden.backward_jumps && first_forbidden.is_none_or(|first| backward < first) {
                first_forbidden = Some(backward);
            }
        }
        Ok(first_forbidden)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::Layout;
    use crate::consensus::opcode::Opcode::{self, *};

    fn layout(opcodes: &[Opcode]) -> Layout {
        let code: Vec<u8> = opcodes.iter().map(|opcode| opcode.byte()).collect();
        Layout::of(&code).unwrap()
    }

    #[test]
    fn a_skip_goes_on_after_the_matching_word() {
        let layout = layout(&[If, If, Then, Else, Nop, Then]);
        assert_eq!(
            [0, 1, 3].map(|offset| layout.skip_target(offset)),
            [4, 3, 6]
        );
    }

    #[test]
    fn a_tail_call_has_only_else_and_then_before_the_end_of_its_body() {
        let opcodes = [
            Define, Call, If, Call, Else, Call, Call, Then, EndDefine, Call,
        ];
        let layout = layout(&opcodes);
        let calls = [1, 3, 5, 6, 9].map(|offset| layout.is_tail_call(offset));
        assert_eq!(calls, [false, true, false, true, false]);
    }
}
