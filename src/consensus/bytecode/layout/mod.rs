//! What one pass over valid code finds out, so that the VM can run each instruction in constant
//! time. `scan` makes that pass, and is all that writes to a [`Layout`].

mod jumps;
mod nesting;
mod offset_set;
pub(super) mod scan;

use alloc::vec::Vec;

use crate::consensus::opcode::OpcodeSet;
use offset_set::OffsetSet;

/// The structure of a script or witness whose bytes, nesting and jumps are valid. It does not
/// depend on a policy. Code is at most 1 GiB, so its offsets fit a `u32`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    opcodes: OpcodeSet,
    jumps_back: bool,
    bodies: Vec<Body>,
    /// By the offset of an `if` or `else`. Empty if there is none.
    skip_targets: Vec<u32>,
    /// By the offset of a `:`, `def` or `recurse`. Empty if there is none.
    body_indices: Vec<u32>,
    /// Each `;`, and each `else` or `then` from which only more of them lead to a `;`.
    leads_to_body_end: OffsetSet,
}

/// The code of a function, between its `:` or `def` and its `;`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Body {
    /// The offset after the `:` or `def`.
    pub(crate) start: u32,
    /// The offset of the `;`.
    pub(crate) end: u32,
}

impl Body {
    pub(crate) fn bytes(self, code: &[u8]) -> &[u8] {
        &code[self.start as usize..self.end as usize]
    }
}

impl Layout {
    /// Every opcode in the code, dead code included.
    #[inline]
    pub(crate) fn opcodes(&self) -> OpcodeSet {
        self.opcodes
    }

    /// Whether some jump's target is not after it.
    #[inline]
    pub(crate) fn jumps_back(&self) -> bool {
        self.jumps_back
    }

    /// In the order of the code.
    #[inline]
    pub(crate) fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// Whether some instruction could run more than once.
    #[inline]
    pub(crate) fn can_repeat(&self) -> bool {
        self.jumps_back || !self.bodies.is_empty()
    }

    /// Where a false `if`, or an `else`, at `offset` goes on: after its `else` or `then`.
    #[inline]
    pub(crate) fn skip_target(&self, offset: usize) -> u32 {
        self.skip_targets[offset]
    }

    /// Which of the [`bodies`](Self::bodies) the `:`, `def` or `recurse` at `offset` belongs to.
    #[inline]
    pub(crate) fn body_index(&self, offset: usize) -> usize {
        self.body_indices[offset] as usize
    }

    /// Whether only `else` and `then` lead from the `call` at `offset` to a `;`.
    #[inline]
    pub(crate) fn is_tail_call(&self, offset: usize) -> bool {
        self.leads_to_body_end.contains(offset + 1)
    }

    /// Becomes the layout of empty code, and keeps the buffers.
    #[inline(always)]
    fn clear(&mut self) {
        self.opcodes = OpcodeSet::new();
        self.jumps_back = false;
        self.bodies.clear();
        self.skip_targets.clear();
        self.body_indices.clear();
        self.leads_to_body_end.clear();
    }
}
