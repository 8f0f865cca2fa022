//! Checks where jumps land. That must wait for the end of a scan, since a jump may go forwards.

use alloc::vec::Vec;

use super::{Body, offset_set::OffsetSet};
use crate::consensus::{
    bytecode::decoder::{DecodeError, Instruction},
    error::ErrorKind,
};

/// The jumps that a scan has met, and the places where one could land.
pub(super) struct Jumps {
    offsets: Vec<u32>,
    /// The start of each instruction, and the end of the code.
    boundaries: OffsetSet,
}

impl Jumps {
    #[inline(always)]
    pub(super) fn new(code: &[u8]) -> Self {
        let mut boundaries = OffsetSet::default();
        boundaries.allow_up_to(code.len());
        boundaries.insert(code.len());
        Self {
            offsets: Vec::new(),
            boundaries,
        }
    }

    #[inline(always)]
    pub(super) fn add_instruction(&mut self, offset: usize) {
        self.boundaries.insert(offset);
    }

    #[inline(always)]
    pub(super) fn add_jump(&mut self, offset: usize) {
        self.offsets.push(offset as u32);
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.offsets.is_empty()
    }

    /// Refuses the first jump that misses an instruction of its own body, or of the top level if it
    /// stands there. Otherwise gives the offset of the first that jumps back.
    pub(super) fn check(&self, code: &[u8], bodies: &[Body]) -> Result<Option<usize>, DecodeError> {
        let mut first_backward = None;
        for &offset in &self.offsets {
            let offset = offset as usize;
            let target = Instruction::at(code, offset)?.jump_target();
            let bad_jump = DecodeError::new(ErrorKind::BadJump, offset);
            let target = target.ok_or(bad_jump)?;
            let stays_in_its_body = body_around(target, bodies) == body_around(offset, bodies);
            if !(self.boundaries.contains(target) && stays_in_its_body) {
                return Err(bad_jump);
            }
            if first_backward.is_none() && target <= offset {
                first_backward = Some(offset);
            }
        }
        Ok(first_backward)
    }
}

/// The body that holds `offset`. Its `;` counts as inside, and its `:` or `def` as outside.
fn body_around(offset: usize, bodies: &[Body]) -> Option<&Body> {
    let ended_before = bodies.partition_point(|body| (body.end as usize) < offset);
    let next_to_end = bodies.get(ended_before)?;
    (next_to_end.start as usize <= offset).then_some(next_to_end)
}
