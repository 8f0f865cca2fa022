//! Holds valid code against a policy, dead code included.

use super::{DecodeError, Instruction, decode, layout::Layout};
use crate::consensus::{
    error::{ErrorKind, Part},
    opcode::{Class, Opcode, OpcodeSet},
    policy::Policy,
};

const fn with_members(class: Class) -> (Class, OpcodeSet) {
    (class, OpcodeSet::of_class(class))
}

/// Every class but the one that is allowed everywhere.
const RESTRICTED: [(Class, OpcodeSet); 5] = [
    with_members(Class::Definition),
    with_members(Class::Calling),
    with_members(Class::Recursion),
    with_members(Class::Embedder),
    with_members(Class::Code),
];

/// Refuses code that is longer than `policy` allows, at the first byte too many.
#[inline]
pub(crate) fn check_size(code: &[u8], policy: &Policy) -> Result<(), DecodeError> {
    if code.len() as u64 > policy.max_script_bytes {
        return Err(DecodeError {
            kind: ErrorKind::ScriptTooLarge,
            offset: policy.max_script_bytes as usize,
        });
    }
    Ok(())
}

/// Finds the first instruction that `policy` does not allow in this `part`.
#[inline(always)]
pub(crate) fn check(
    code: &[u8],
    layout: &Layout,
    part: Part,
    policy: &Policy,
) -> Result<(), DecodeError> {
    // The summary clears ordinary code without reading it again.
    let mut may_breach =
        layout.opcodes.overlaps(&policy.deny) || layout.jumps_back && !policy.loops;
    for (class, members) in RESTRICTED {
        may_breach |= layout.opcodes.overlaps(&members)
            && (breach_by_class(class, policy).is_some()
                || part == Part::Witness && !is_data(class));
    }
    if may_breach {
        first_breach(code, part, policy)
    } else {
        Ok(())
    }
}

fn first_breach(code: &[u8], part: Part, policy: &Policy) -> Result<(), DecodeError> {
    let mut in_function = false;
    for instruction in decode(code).flatten() {
        if let Some(kind) = breach(&instruction, part == Part::Witness && !in_function, policy) {
            return Err(DecodeError {
                kind,
                offset: instruction.offset,
            });
        }
        if instruction.opcode.row().class == Class::Definition {
            in_function = instruction.opcode != Opcode::EndDefine;
        }
    }
    Ok(())
}

fn breach(instruction: &Instruction<'_>, must_be_data: bool, policy: &Policy) -> Option<ErrorKind> {
    let class = instruction.opcode.row().class;
    let jumps_back = instruction
        .jump_target()
        .is_some_and(|target| target <= instruction.offset);
    breach_by_class(class, policy)
        .or((jumps_back && !policy.loops).then_some(ErrorKind::LoopForbidden))
        .or(policy
            .deny
            .contains(instruction.opcode)
            .then_some(ErrorKind::OpcodeForbidden))
        .or((must_be_data && !is_data(class)).then_some(ErrorKind::WitnessNotData))
}

#[inline]
fn breach_by_class(class: Class, policy: &Policy) -> Option<ErrorKind> {
    match class {
        Class::Definition | Class::Calling | Class::Recursion if !policy.functions => {
            Some(ErrorKind::FunctionForbidden)
        }
        Class::Recursion if !policy.loops => Some(ErrorKind::LoopForbidden),
        Class::Embedder if !policy.host => Some(ErrorKind::OpcodeForbidden),
        _ => None,
    }
}

#[inline]
fn is_data(class: Class) -> bool {
    matches!(class, Class::Data | Class::Definition)
}
