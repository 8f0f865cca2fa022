//! The one form that a witness may have under `Policy::canonical_witness`.
//!
//! A canonical witness is its definitions, by rising id, and then its values, each as
//! [`Builder::value`](super::Builder::value) writes it.

use alloc::vec::Vec;

use super::{
    decoder::{DecodeError, Instruction, Operand},
    layout::Layout,
};
use crate::consensus::{crypto::sha256, error::ErrorKind, opcode::Opcode};

/// Finds the breach at the lowest offset of `witness`. Both pieces of code have passed the gate,
/// so outside its bodies the witness holds only data and definitions.
pub(crate) fn check(
    witness: &[u8],
    witness_layout: &Layout,
    script: &[u8],
    script_layout: &Layout,
) -> Result<(), DecodeError> {
    let leading = leading_definitions(witness, witness_layout);
    let values_start = leading.last().map_or(0, |definition| definition.end());
    // The leading definitions stand before all else, so a breach among them is the lowest.
    let breach = first_also_in_script(leading, script, script_layout)
        .or_else(|| first_bad_value(witness, values_start));
    match breach {
        None => Ok(()),
        Some(offset) => Err(DecodeError::new(ErrorKind::WitnessNotCanonical, offset)),
    }
}

/// A definition in the witness.
struct Definition<'a> {
    body: BodyKey<'a>,
    /// Where its `:` stands.
    offset: usize,
}

impl Definition<'_> {
    /// The offset after its `;`.
    fn end(&self) -> usize {
        self.offset + self.body.bytes.len() + 2
    }
}

/// The `:` definitions with which the witness starts, for as long as their ids rise. If the next
/// instruction is a definition too, [`first_bad_value`] refuses it.
fn leading_definitions<'a>(witness: &'a [u8], layout: &Layout) -> Vec<Definition<'a>> {
    let mut definitions = Vec::new();
    let mut offset = 0;
    let mut previous_id = None;
    for body in layout.bodies() {
        if witness[offset] != Opcode::Define.byte() {
            break;
        }
        let bytes = body.bytes(witness);
        let id = Some(sha256(bytes));
        if id <= previous_id {
            break;
        }
        previous_id = id;
        let definition = Definition {
            body: BodyKey::new(bytes),
            offset,
        };
        offset = definition.end();
        definitions.push(definition);
    }
    definitions
}

/// The offset of the first of `definitions` whose body the script has too.
///
/// Equal ids mean equal bodies, so this compares bytes. Hashing would take longer than the 20 gas
/// that the script pays for an empty definition in dead code.
fn first_also_in_script(
    mut definitions: Vec<Definition<'_>>,
    script: &[u8],
    script_layout: &Layout,
) -> Option<usize> {
    if definitions.is_empty() || script_layout.bodies().is_empty() {
        return None;
    }
    definitions.sort_unstable_by_key(|definition| definition.body);
    let offsets = script_layout.bodies().iter().filter_map(|body| {
        let key = BodyKey::new(body.bytes(script));
        let found = definitions.binary_search_by_key(&key, |definition| definition.body);
        Some(definitions[found.ok()?].offset)
    });
    offsets.min()
}

/// A body, in an order in which short ones are told apart by one comparison of numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BodyKey<'a> {
    /// The first 7 bytes, after a 1 that keeps leading zeros from being lost.
    prefix: u64,
    bytes: &'a [u8],
}

impl<'a> BodyKey<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        let mut prefix = 1;
        for byte in bytes.iter().take(7) {
            prefix = prefix << 8 | u64::from(*byte);
        }
        Self { prefix, bytes }
    }
}

/// The offset of the first instruction from `start` on that is no part of a canonical value.
fn first_bad_value(witness: &[u8], start: usize) -> Option<usize> {
    let mut offset = start;
    // Valid code fails to decode only at its end.
    while let Ok(instruction) = Instruction::at(witness, offset) {
        let is_canonical = match instruction.operand {
            Operand::Int(number) => instruction.opcode == Opcode::shortest_for_int(number),
            // Those lengths are an int and a long, which have opcodes of their own.
            Operand::Binary(bytes) => bytes.len() != 4 && bytes.len() != 8,
            Operand::Long(_) => true,
            _ => matches!(instruction.opcode, Opcode::Nil | Opcode::Cons),
        };
        if !is_canonical {
            return Some(offset);
        }
        offset = instruction.end;
    }
    None
}
