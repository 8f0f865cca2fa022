//! What the code alone shows, in linear time: where control can go, and which facts it names.

use std::collections::BTreeMap;

use super::{
    code::{Code, Place},
    report::FactRead,
};
use crate::consensus::{
    bytecode::{Instruction, Operand},
    opcode::Opcode,
    transaction::Field,
};

/// Once this many facts are listed, further fields are listed as one without a number.
const MAX_FACTS: usize = 256;

pub(super) fn reads_context(opcode: Opcode) -> bool {
    use Opcode as O;
    matches!(
        opcode,
        O::Height | O::Slash | O::TotalCoins | O::Oracle | O::Accounts | O::Channels
    ) || matches!(
        opcode,
        O::TxHash | O::TxField | O::IdOfCaller | O::Id2Addr | O::Pub2Addr
    )
}

pub(super) fn is_comparison(opcode: Opcode) -> bool {
    use Opcode as O;
    matches!(
        opcode,
        O::Eq | O::EqKeep | O::Gt | O::Lt | O::Gt64 | O::Lt64
    )
}

/// Where each fact is first read.
#[derive(Default)]
pub(super) struct FactsRead(BTreeMap<(Opcode, Option<u32>), Place>);

impl FactsRead {
    pub(super) fn note(&mut self, opcode: Opcode, field: Option<u32>, place: Place) {
        let has_room = self.0.len() < MAX_FACTS || self.0.contains_key(&(opcode, field));
        let first = self
            .0
            .entry((opcode, field.filter(|_| has_room)))
            .or_insert(place);
        *first = place.min(*first);
    }

    /// Notes all that `code` could read at the offsets that are `live`.
    pub(super) fn scan(&mut self, code: &Code<'_>, live: &[bool]) {
        let mut literal = None;
        for Instruction {
            opcode,
            offset,
            operand,
            ..
        } in code.instructions()
        {
            if reads_context(opcode) && live[offset] {
                self.note(
                    opcode,
                    literal.filter(|_| opcode == Opcode::TxField),
                    code.place(offset),
                );
            }
            literal = if let Operand::Int(number) = operand {
                Some(number)
            } else {
                None
            };
        }
    }

    pub(super) fn list(&self, has_standard_fields: bool) -> Vec<FactRead> {
        let read = |(&(opcode, field), place): (&(Opcode, Option<u32>), &Place)| -> FactRead {
            FactRead {
                opcode,
                field,
                standard_field: field
                    .filter(|_| has_standard_fields)
                    .and_then(Field::from_number),
                part: place.part,
                offset: place.offset,
            }
        };
        self.0.iter().map(read).collect()
    }
}

/// By offset, whether control can come there, if any test but of a literal can go either way.
/// Each body counts as called, since a witness can define it even where the script does not.
pub(super) fn live_offsets(code: &Code<'_>) -> Vec<bool> {
    use Opcode as O;
    let mut live = vec![false; code.bytes.len()];
    let mut pending: Vec<u32> = code
        .layout
        .bodies()
        .iter()
        .map(|body| body.start)
        .chain([0])
        .collect();
    // A test that follows a literal, and that nothing else has led to so far.
    let mut decided = vec![false; code.bytes.len()];
    while let Some(start) = pending.pop() {
        let (mut offset, mut truth) = (start as usize, None);
        while let Some(instruction) = code.instruction(offset) {
            if live[offset] && !decided[offset] {
                break;
            }
            live[offset] = true;
            let skip = || -> usize { code.layout.skip_target(instruction.offset) as usize };
            let next = instruction.end;
            let target = instruction.jump_target().unwrap_or(next);
            offset = match instruction.opcode {
                O::Fail | O::Return | O::EndDefine => break,
                O::Else => skip(),
                O::Define | O::Def => code.after_definition(offset),
                O::If | O::JumpIf => {
                    let (if_true, if_false) = if instruction.opcode == O::If {
                        (next, skip())
                    } else {
                        (target, next)
                    };
                    decided[offset] = truth.is_some();
                    pending.extend(truth.is_none().then_some(if_false as u32));
                    if truth == Some(false) {
                        if_false
                    } else {
                        if_true
                    }
                }
                _ => target,
            };
            truth = if let Operand::Int(number) = instruction.operand {
                Some(number != 0)
            } else {
                None
            };
        }
    }
    live
}
