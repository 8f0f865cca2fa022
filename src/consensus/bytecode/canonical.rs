//! The one form that a witness may have under `Policy::canonical_witness`.
//!
//! A canonical witness is its definitions, by rising id, and then its values, each as
//! [`Builder::value`](super::Builder::value) writes it.

use alloc::vec::Vec;

use super::{
    decoder::{DecodeError, Instruction, Operand},
    id_key::IdKey,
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
    let values_start = end_of_good_definitions(witness, witness_layout, script, script_layout);
    // A definition at fault is the next instruction from there, and is no value either.
    match first_bad_value(witness, values_start) {
        None => Ok(()),
        Some(offset) => Err(DecodeError::new(ErrorKind::WitnessNotCanonical, offset)),
    }
}

/// The offset after the `:` definitions with which the witness starts, for as long as their ids
/// rise and the script has none of them.
///
/// So far a definition has paid only for its bytes, which can be 30 gas: about the time of one
/// block of SHA-256. That is why all else here must be quick. A run that is accepted goes on to pay
/// for each `:`.
fn end_of_good_definitions(
    witness: &[u8],
    witness_layout: &Layout,
    script: &[u8],
    script_layout: &Layout,
) -> usize {
    if witness_layout.bodies().is_empty() {
        return 0;
    }
    let in_script = BodySet::of(script, script_layout);
    let mut offset = 0;
    let mut previous_id = None;
    for body in witness_layout.bodies() {
        // This body is not yet passed, so `offset` is within the code. A `:` there must be its own.
        if witness[offset] != Opcode::Define.byte() {
            break;
        }
        let bytes = body.bytes(witness);
        let id = Some(IdKey::new(&sha256(bytes)));
        if id <= previous_id || in_script.contains(bytes) {
            break;
        }
        previous_id = id;
        offset = body.end as usize + 1;
    }
    offset
}

/// The bodies of a script. Equal ids mean equal bodies, so these are compared and never hashed: an
/// empty definition in dead code pays for only its two bytes.
#[derive(Default)]
struct BodySet<'a> {
    /// Each [`as_number`], which is quicker to sort and to search. Both lists are in order.
    short: Vec<u64>,
    long: Vec<&'a [u8]>,
}

impl<'a> BodySet<'a> {
    fn of(code: &'a [u8], layout: &Layout) -> Self {
        let mut set = Self::default();
        for body in layout.bodies() {
            let bytes = body.bytes(code);
            match as_number(bytes) {
                Some(number) => set.short.push(number),
                None => set.long.push(bytes),
            }
        }
        set.short.sort_unstable();
        set.short.dedup();
        set.long.sort_unstable();
        set
    }

    fn contains(&self, body: &[u8]) -> bool {
        match as_number(body) {
            Some(number) => self.short.binary_search(&number).is_ok(),
            None => self.long.binary_search(&body).is_ok(),
        }
    }
}

/// A body of up to 7 bytes as a number that no other has: a byte 1, which marks the length, and
/// then its bytes.
fn as_number(body: &[u8]) -> Option<u64> {
    if body.len() > 7 {
        return None;
    }
    let mut number = 1;
    for byte in body {
        number = (number << 8) | u64::from(*byte);
    }
    Some(number)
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
