//! The script and the given witness, decoded.

use crate::consensus::{
    bytecode::{Decoder, Instruction, Operand, decode, gate, layout::Layout},
    crypto::Scheme,
    error::{Part, Rejection},
    opcode::Opcode,
    policy::Policy,
};

/// Longer sides of a branch are taken to differ, so that each visit to it takes little time.
const MAX_COMPARED_SIDE: usize = 1_024;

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

/// What the two sides of a branch hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sides {
    /// Nothing, or one and the same code.
    Same,
    /// One literal each.
    Literals,
    Other,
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

    /// The first instruction that `policy` does not allow.
    pub(super) fn breach(&self, policy: &Policy) -> Option<Rejection> {
        gate::check(self.bytes, &self.layout, self.part, policy)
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

    /// What the sides of the `if` at `offset` hold.
    pub(super) fn sides(&self, offset: usize) -> Sides {
        // Gives the literal's bytes, which may be none, and the instruction after them.
        let side = |start: usize| -> Option<(&[u8], Instruction<'a>)> {
            let first = self.instruction(start)?;
            let end = match first.operand {
                Operand::Int(_) | Operand::Long(_) | Operand::Binary(_) => first.end,
                Operand::None | Operand::Distance(_) => start,
            };
            Some((&self.bytes[start..end], self.instruction(end)?))
        };
        let literals = || -> Option<[&[u8]; 2]> {
            let opening = self.instruction(offset)?;
            let (first, mut closing) = side(opening.end)?;
            let mut second: &[u8] = &[];
            if closing.opcode == Opcode::Else {
                (second, closing) = side(closing.end)?;
            }
            let is_whole = (opening.opcode, closing.opcode) == (Opcode::If, Opcode::Then);
            is_whole.then_some([first, second])
        };
        match literals() {
            Some([first, second]) if first == second => Sides::Same,
            Some([first, second]) if !first.is_empty() && !second.is_empty() => Sides::Literals,
            None if self.repeats_its_first_side(offset) => Sides::Same,
            _ => Sides::Other,
        }
    }

    fn repeats_its_first_side(&self, offset: usize) -> bool {
        let is_at = |offset: usize, opcode: Opcode| -> bool { self.bytes[offset] == opcode.byte() };
        if !is_at(offset, Opcode::If) {
            return false;
        }
        let middle = self.layout.skip_target(offset) as usize - 1;
        let first = &self.bytes[offset + 1..middle];
        is_at(middle, Opcode::Else)
            && first.len() <= MAX_COMPARED_SIDE
            && *first == self.bytes[middle + 1..self.layout.skip_target(middle) as usize - 1]
    }

    /// Where a run goes on after the definition that starts at `offset`.
    pub(super) fn after_definition(&self, offset: usize) -> usize {
        self.layout.bodies()[self.layout.body_index(offset)].end as usize + 1
    }
}

/// All that is fixed while a script is analysed.
pub(super) struct Subject<'a> {
    pub(super) script: Code<'a>,
    /// Without a witness, the hidden functions that were given, or nothing.
    pub(super) witness: Code<'a>,
    pub(super) has_witness: bool,
    pub(super) policy: &'a Policy,
    pub(super) witness_bytes: u64,
    pub(super) answer_bytes: u64,
    /// `None` if nothing is to be assumed of signatures and keys.
    pub(super) scheme: Option<Scheme>,
    pub(super) has_standard_fields: bool,
}

impl<'a> Subject<'a> {
    /// Where the final stack is judged.
    pub(super) fn end(&self) -> Place {
        self.script.place(self.script.bytes.len())
    }

    /// Of the instruction that starts at `place`; `None` at the end.
    pub(super) fn opcode_at(&self, place: Place) -> Option<Opcode> {
        Opcode::from_byte(*self.code(place.part).bytes.get(place.offset)?)
    }

    pub(super) fn code(&self, part: Part) -> &Code<'a> {
        match part {
            Part::Script => &self.script,
            Part::Witness => &self.witness,
        }
    }
}
