//! A witness and a script that have passed the checks before a run, and places in them.

use crate::consensus::{
    bytecode::{Instruction, layout::Layout},
    error::{ErrorKind, Part, Rejection},
    opcode::Opcode,
};

/// An offset in the script or, with the top bit set, in the witness. Code is at most 1 GiB, so an
/// offset never reaches that bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Address(u32);

impl Address {
    const WITNESS_BIT: u32 = 1 << 31;
    pub(super) const SCRIPT_START: Self = Self(0);
    pub(super) const WITNESS_START: Self = Self(Self::WITNESS_BIT);

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.0 & !Self::WITNESS_BIT) as usize
    }

    /// 0 for the script, 1 for the witness.
    #[inline(always)]
    pub(super) fn part_index(self) -> usize {
        (self.0 >> 31) as usize
    }

    #[inline(always)]
    pub(super) fn part(self) -> Part {
        if self.0 & Self::WITNESS_BIT == 0 {
            Part::Script
        } else {
            Part::Witness
        }
    }

    /// Another offset in the same part.
    #[inline(always)]
    pub(super) fn at(self, offset: u32) -> Self {
        Self((self.0 & Self::WITNESS_BIT) | offset)
    }

    /// The next byte.
    #[inline(always)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// How far this is after `start`. From the start of another part it is 2^30 or more.
    #[inline(always)]
    pub(super) fn distance_from(self, start: Self) -> usize {
        self.0.wrapping_sub(start.0) as usize
    }

    /// The byte before, which must be in the same part.
    pub(super) fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

/// The code that a run goes through. Each method that takes an address answers for its part.
#[derive(Clone, Copy)]
pub(super) struct Program<'a> {
    /// Both are by [`Address::part_index`].
    codes: [&'a [u8]; 2],
    layouts: [&'a Layout; 2],
}

impl<'a> Program<'a> {
    /// The script comes first in both arguments, and each layout must be that of its code.
    #[inline(always)]
    pub(super) fn new(codes: [&'a [u8]; 2], layouts: [&'a Layout; 2]) -> Self {
        Self { codes, layouts }
    }

    #[inline(always)]
    pub(super) fn bytes(&self, address: Address) -> &'a [u8] {
        self.codes[address.part_index()]
    }

    #[inline(always)]
    pub(super) fn layout(&self, address: Address) -> &'a Layout {
        self.layouts[address.part_index()]
    }

    /// `None` at the end of the part.
    #[inline(always)]
    pub(super) fn instruction(&self, address: Address) -> Option<Instruction<'a>> {
        Instruction::at(self.bytes(address), address.offset()).ok()
    }

    /// Where a false `if`, or an `else`, goes on.
    #[inline(always)]
    pub(super) fn skip_target(&self, branch: Address) -> Address {
        branch.at(self.layout(branch).skip_target(branch.offset()))
    }

    /// Whether only `else` and `then` lead from this `call` to a `;`.
    #[inline(always)]
    pub(super) fn is_tail_call(&self, call: Address) -> bool {
        self.layout(call).is_tail_call(call.offset())
    }

    /// The instruction after the `;` of the `:` or `def` at `definition`.
    pub(super) fn after_definition(&self, definition: Address) -> Address {
        let layout = self.layout(definition);
        let body = layout.bodies()[layout.body_index(definition.offset())];
        definition.at(body.end + 1)
    }

    /// Whether `address` is in the body that begins at `start`, or is its `;`.
    pub(super) fn is_within_body(&self, start: Address, address: Address) -> bool {
        (start..self.after_definition(start.previous())).contains(&address)
    }

    #[inline(always)]
    pub(super) fn script_end(&self) -> Address {
        let start = Address::SCRIPT_START;
        start.at(self.bytes(start).len() as u32)
    }

    /// The rejection for a fault at `address`, which may be the end of the script.
    pub(super) fn rejection(&self, kind: ErrorKind, address: Address, gas_used: u64) -> Rejection {
        let byte = self.bytes(address).get(address.offset());
        Rejection {
            kind,
            part: address.part(),
            offset: address.offset(),
            opcode: byte.copied().and_then(Opcode::from_byte),
            gas_used,
        }
    }
}
