//! Conditionals and loops. They nest on the heap, so without limit.

use super::vocabulary::Control;
use crate::{
    consensus::{
        bytecode::{Builder, Label},
        opcode::Opcode,
    },
    tooling::lang::source_map::Site,
};

#[derive(Clone, Copy)]
pub(super) enum Block {
    If,
    Else,
    Begin(Label),
    While(Label),
}

impl Block {
    /// The word that opened it, and what must come next.
    pub(super) fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::If => ("`if`", "`then`"),
            Self::Else => ("`else`", "`then`"),
            Self::Begin(_) => ("`begin`", "`until`, or `while` and `repeat`"),
            Self::While(_) => ("`while`", "`repeat`"),
        }
    }
}

/// What is open, outermost first.
#[derive(Default)]
pub(super) struct Blocks {
    open: Vec<(Block, Site)>,
    /// Kept apart, as a list may grow across the branches of a conditional or a loop.
    pub(super) open_lists: Vec<Site>,
}

impl Blocks {
    pub(super) fn innermost(&self) -> Option<(Block, Site)> {
        self.open.last().copied()
    }

    /// Emits a word of a conditional or a loop. False if it does not fit the innermost block.
    /// Addresses are hashes of these bytes, so they never change.
    pub(super) fn lower(&mut self, control: Control, site: Site, out: &mut Builder) -> bool {
        let (closes, opens) = match (control, self.innermost().map(|(block, _)| block)) {
            (Control::If, _) => {
                out.op(Opcode::If);
                (false, Some(Block::If))
            }
            (Control::Else, Some(Block::If)) => {
                out.op(Opcode::Else);
                (true, Some(Block::Else))
            }
            (Control::Then, Some(Block::If | Block::Else)) => {
                out.op(Opcode::Then);
                (true, None)
            }
            (Control::Begin, _) => {
                let start = out.label();
                out.bind(start);
                (false, Some(Block::Begin(start)))
            }
            (Control::Until, Some(Block::Begin(start))) => {
                out.op(Opcode::Not).jump_if(start);
                (true, None)
            }
            (Control::While, Some(Block::Begin(start))) => {
                out.op(Opcode::If);
                (true, Some(Block::While(start)))
            }
            (Control::Repeat, Some(Block::While(start))) => {
                out.jump(start).op(Opcode::Then);
                (true, None)
            }
            _ => return false,
        };
        self.open.pop_if(|_| closes);
        self.open.extend(opens.map(|block| (block, site)));
        true
    }
}
