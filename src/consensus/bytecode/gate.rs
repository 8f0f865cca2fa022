//! Holds code against a policy, dead code included.

use super::{
    decoder::{DecodeError, Instruction},
    layout::{Layout, scan::Forbidden},
};
use crate::consensus::{
    error::{ErrorKind, Part},
    opcode::{Class, OpcodeSet},
    policy::Policy,
};

const DEFINITIONS: OpcodeSet = OpcodeSet::of_class(Class::Definition);
const NEED_LOOPS: OpcodeSet = OpcodeSet::of_class(Class::Recursion);
const NEED_FUNCTIONS: OpcodeSet = DEFINITIONS
    .union(OpcodeSet::of_class(Class::Calling))
    .union(NEED_LOOPS);
const NEED_HOST: OpcodeSet = OpcodeSet::of_class(Class::Embedder);
/// What a witness may not hold outside its bodies.
const NOT_DATA: OpcodeSet = OpcodeSet::of_class(Class::Data)
    .union(DEFINITIONS)
    .complement();

/// Refuses code that is longer than `policy` allows, at the first byte too many.
#[inline]
pub(crate) fn check_size(code: &[u8], policy: &Policy) -> Result<(), DecodeError> {
    if code.len() as u64 > policy.max_script_bytes {
        // The limit is below the length, so it fits a `usize`.
        let offset = policy.max_script_bytes as usize;
        return Err(DecodeError::new(ErrorKind::ScriptTooLarge, offset));
    }
    Ok(())
}

/// The first instruction of valid code that a policy does not allow.
///
/// It is kept apart from faults of decoding, because those of the script outrank the witness's.
pub(crate) type Breach = Option<DecodeError>;

/// Decodes `code` into `layout` and holds it against `policy`, in one pass.
#[inline(always)]
pub(crate) fn decode_and_check(
    code: &[u8],
    layout: &mut Layout,
    part: Part,
    policy: &Policy,
) -> Result<Breach, DecodeError> {
    match layout.scan(code, &forbidden(part, policy))? {
        None => Ok(None),
        Some(offset) => Ok(Some(breach_at(&Instruction::at(code, offset)?, policy))),
    }
}

/// Holds code whose `layout` was made earlier against `policy`.
#[inline(always)]
pub(crate) fn check(
    code: &[u8],
    layout: &Layout,
    part: Part,
    policy: &Policy,
) -> Result<(), DecodeError> {
    // All that is forbidden in a body is forbidden at the top level too.
    let forbidden = forbidden(part, policy);
    let may_breach = layout.opcodes().overlaps(&forbidden.at_top_level)
        || (layout.jumps_back() && forbidden.backward_jumps);
    if may_breach {
        find_breach(code, part, policy)
    } else {
        Ok(())
    }
}

/// A layout does not say where each opcode stands, so this makes the pass that the run pays for.
#[cold]
#[inline(never)]
fn find_breach(code: &[u8], part: Part, policy: &Policy) -> Result<(), DecodeError> {
    match decode_and_check(code, &mut Layout::default(), part, policy)? {
        Some(breach) => Err(breach),
        None => Ok(()),
    }
}

#[inline(always)]
fn forbidden(part: Part, policy: &Policy) -> Forbidden {
    let mut everywhere = policy.deny;
    if !policy.functions {
        everywhere = everywhere.union(NEED_FUNCTIONS);
    }
    if !policy.loops {
        everywhere = everywhere.union(NEED_LOOPS);
    }
    if !policy.host {
        everywhere = everywhere.union(NEED_HOST);
    }
    Forbidden {
        at_top_level: match part {
            Part::Script => everywhere,
            Part::Witness => everywhere.union(NOT_DATA),
        },
        in_bodies: everywhere,
        backward_jumps: !policy.loops,
    }
}

/// Why `instruction` is [`forbidden`]. Where several reasons apply, the rules give this order.
#[cold]
fn breach_at(instruction: &Instruction<'_>, policy: &Policy) -> DecodeError {
    let opcode = instruction.opcode;
    let jumps_back = instruction
        .jump_target()
        .is_some_and(|target| target <= instruction.offset);
    let kind = if !policy.functions && NEED_FUNCTIONS.contains(opcode) {
        ErrorKind::FunctionForbidden
    } else if !policy.loops && (jumps_back || NEED_LOOPS.contains(opcode)) {
        ErrorKind::LoopForbidden
    } else if policy.deny.contains(opcode) || (!policy.host && NEED_HOST.contains(opcode)) {
        ErrorKind::OpcodeForbidden
    } else {
        ErrorKind::WitnessNotData
    };
    DecodeError::new(kind, instruction.offset)
}
