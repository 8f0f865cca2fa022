//! The script and the given witness, decoded.

use crate::consensus::{
    bytecode::{Decoder, Instruction, decode, gate, layout::Layout},
    error::{Part, Rejection},
    policy::Policy,
};

/// Where an instruction stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub(super) part: Part,
    pub(super) offset: usize,
}

impl Place {
    pub(super) const START: Self = Self {
        part: Part::Script,
        offset: 0,
    };

    pub(super) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }
}

/// Bytes that decode, nest and jump as they should.
pub(super) struct Code<'a> {
    pub(super) part: Part,
    pub(super) bytes: &'a [u8],
    pub(super) layout: Layout,
}

impl<'a> Code<'a> {
    /// Decodes `bytes`, unless they are longer than `policy` allows.
    pub(super) fn new(part: Part, bytes: &'a [u8], policy: &Policy) -> Result<Self, Rejection> {
        let layout = gate::check_size(bytes, policy).and_then(|()| Layout::of(bytes));
        Ok(Self {
            part,
            bytes,
            layout: layout.map_err(|fault| fault.rejection(part, bytes, 0))?,
        })
    }

    pub(super) fn refusal(&self, policy: &Policy) -> Option<Rejection> {
        gate::check_size(self.bytes, policy)
            .and_then(|()| gate::check(self.bytes, &self.layout, self.part, policy))
            .map_err(|fault| fault.rejection(self.part, self.bytes, 0))
            .err()
    }

    pub(super) fn place(&self, offset: usize) -> Place {
        Place {
            part: self.part,
            offset,
        }
    }

    /// `None` at the end.
    pub(super) fn instruction(&self, offset: usize) -> Option<Instruction<'a>> {
        Instruction::at(self.bytes, offset).ok()
    }

    pub(super) fn instructions(&self) -> std::iter::Flatten<Decoder<'a>> {
        decode(self.bytes).flatten()
    }

    /// Where a run goes on after the definition that starts at `offset`.
    pub(super) fn after_definition(&self, offset: usize) -> usize {
        self.layout.bodies[self.layout.body_index(offset)].end as usize + 1
    }
}

/// All that is fixed while a script is analysed.
pub(super) struct Subject<'a> {
    pub(super) script: Code<'a>,
    /// Empty if none was given.
    pub(super) witness: Code<'a>,
    pub(super) has_witness: bool,
    pub(super) policy: &'a Policy,
    pub(super) witness_bytes: u64,
    pub(super) answer_bytes: u64,
    pub(super) ed25519: bool,
}

impl<'a> Subject<'a> {
    pub(super) fn code(&self, part: Part) -> &Code<'a> {
        match part {
            Part::Script => &self.script,
            Part::Witness => &self.witness,
        }
    }
}
