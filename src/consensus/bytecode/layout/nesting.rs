//! Matches `if`, `else` and `then`, and the two ends of each definition, as a scan meets them.

use alloc::vec::Vec;

use super::{Body, Layout};
use crate::consensus::opcode::Opcode;

/// An instruction cannot continue the grammar of conditionals and definitions.
pub(super) struct Unbalanced;

/// What is open at the scan's place in the code. Each instruction here is one byte long.
#[derive(Default)]
pub(super) struct Nesting {
    /// The offset of each open conditional's `if` or, once that is met, its `else`; and of the
    /// open definition's `:` or `def`. The innermost is last.
    open: Vec<u32>,
    /// Where the outermost of them began. `open` forgets that when it meets an `else`.
    outermost_start: usize,
    is_in_body: bool,
    /// The offset of each `else` and `then` in the open body.
    branch_ends: Vec<u32>,
}

impl Nesting {
    /// Where the outermost `if`, `:` or `def` that is still open stands.
    #[inline]
    pub(super) fn left_open(&self) -> Option<usize> {
        (!self.open.is_empty()).then_some(self.outermost_start)
    }

    #[inline]
    pub(super) fn is_in_body(&self) -> bool {
        self.is_in_body
    }

    /// Takes in the instruction at `offset`, and writes what it completes to `layout`.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        code: &[u8],
        offset: usize,
        opcode: Opcode,
        layout: &mut Layout,
    ) -> Result<(), Unbalanced> {
        match opcode {
            Opcode::If => {
                allocate_once(&mut layout.skip_targets, code);
                self.open(offset);
            }
            Opcode::Else => {
                let opener = self.close(code, &[Opcode::If])?;
                self.end_branch(opener, offset, layout);
                self.open.push(offset as u32);
            }
            Opcode::Then => {
                let opener = self.close(code, &[Opcode::If, Opcode::Else])?;
                self.end_branch(opener, offset, layout);
            }
            Opcode::Define | Opcode::Def => {
                if self.is_in_body {
                    return Err(Unbalanced);
                }
                allocate_once(&mut layout.body_indices, code);
                // Bodies do not nest, so this one is the next to be added.
                layout.body_indices[offset] = layout.bodies.len() as u32;
                self.open(offset);
                self.is_in_body = true;
            }
            Opcode::Recurse => {
                if !self.is_in_body {
                    return Err(Unbalanced);
                }
                layout.body_indices[offset] = layout.bodies.len() as u32;
            }
            Opcode::EndDefine => {
                let opener = self.close(code, &[Opcode::Define, Opcode::Def])?;
                layout.bodies.push(Body {
                    start: opener as u32 + 1,
                    end: offset as u32,
                });
                self.mark_ways_to_body_end(code, offset, layout);
                self.is_in_body = false;
            }
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, offset: usize) {
        if self.open.is_empty() {
            self.outermost_start = offset;
        }
        self.open.push(offset as u32);
    }

    /// Closes the innermost construct, which one of `openers` must have opened, and gives its offset.
    #[inline(always)]
    fn close(&mut self, code: &[u8], openers: &[Opcode]) -> Result<usize, Unbalanced> {
        let opener = self.open.pop().ok_or(Unbalanced)? as usize;
        // No early exit, so that there is no branch on which of them it is.
        let mut is_opener = false;
        for opcode in openers {
            is_opener |= code[opener] == opcode.byte();
        }
        if is_opener {
            Ok(opener)
        } else {
            Err(Unbalanced)
        }
    }

    /// The `else` or `then` at `offset` ends the branch that starts at `opener`.
    #[inline(always)]
    fn end_branch(&mut self, opener: usize, offset: usize, layout: &mut Layout) {
        layout.skip_targets[opener] = offset as u32 + 1;
        if self.is_in_body {
            self.branch_ends.push(offset as u32);
        }
    }

    /// Goes backwards from the `;` at `body_end`. An `else` or `then` goes on at a later offset, so
    /// the answer for that is always known.
    fn mark_ways_to_body_end(&mut self, code: &[u8], body_end: usize, layout: &mut Layout) {
        let marked = &mut layout.leads_to_body_end;
        marked.allow_up_to(code.len());
        marked.insert(body_end);
        while let Some(offset) = self.branch_ends.pop() {
            let offset = offset as usize;
            let is_else = code[offset] == Opcode::Else.byte();
            let skip_target = layout.skip_targets[offset] as usize;
            let next = core::hint::select_unpredictable(is_else, skip_target, offset + 1);
            marked.insert_if(marked.contains(next), offset);
        }
    }
}

/// Gives a table by offset its size when it is first needed, as most scripts need none.
#[inline(always)]
fn allocate_once(table: &mut Vec<u32>, code: &[u8]) {
    if table.is_empty() {
        table.resize(code.len(), 0);
    }
}
