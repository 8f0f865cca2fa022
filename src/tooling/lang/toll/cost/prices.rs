//! The gas of steps and of a witness's values, by the VM's own prices.

use super::way::{Circumstances, Datum};
use crate::{
    consensus::{gas, opcode::Opcode, policy::Policy, value::Value},
    tooling::lang::toll::{
        contract::Id,
        steps::{Charge, Step, When},
        types::DIGEST_BYTES,
    },
};

/// The RAM of a value of at most 8 bytes, and of each element of a list beyond its own.
pub(super) const CELL: u64 = 16;

pub(super) fn binary_ram(length: u64) -> u64 {
    if length <= 8 { CELL } else { CELL + length }
}

/// The lengths of an entry's elements.
fn entry_lengths(elements: usize, data: u64) -> Vec<u64> {
    let digest = DIGEST_BYTES.into();
    [8, digest, data, digest, digest][..elements].to_vec()
}

pub(super) fn list_ram(lengths: &[u64]) -> u64 {
    CELL + lengths
        .iter()
        .map(|length| CELL + binary_ram(*length))
        .sum::<u64>()
}

/// The instruction that pushes a binary, and its bytes. `int` is its value, if that is known.
fn push(length: u64, int: Option<u32>) -> (Opcode, u64) {
    match (length, int) {
        (_, Some(0..36)) => (Opcode::Int0, 1),
        (_, Some(..0x100)) => (Opcode::Int1, 2),
        (_, Some(..0x1_0000)) => (Opcode::Int2, 3),
        (4, _) => (Opcode::Int4, 5),
        (8, _) => (Opcode::Long, 9),
        _ => (Opcode::Binary, 5 + length),
    }
}

/// The bytes that a value takes in a witness, and the gas of those and of pushing it.
pub(super) fn in_witness(datum: &Datum, policy: &Policy) -> (u64, u64) {
    let (opcode, bytes) = match datum {
        Datum::Known(value) => push(value.length(), Value::as_int(value)),
        Datum::Sized(length) => push(*length, None),
    };
    (bytes, bytes * gas::CODE_BYTE + policy.base_gas(opcode))
}

/// The gas of running a step that has none within it, to its end.
pub(super) fn of_step(step: &Step, policy: &Policy, spend: &mut dyn Circumstances) -> u64 {
    let base = |opcodes: &[Opcode]| opcodes.iter().map(|opcode| policy.base_gas(*opcode)).sum();
    match step {
        Step::Op(opcode) => base(&[*opcode]),
        Step::Push(value) => base(&[push(value.length(), None).0]),
        Step::Store(_) => base(&[Opcode::Int0, Opcode::Store]),
        Step::Load(_) => base(&[Opcode::Int0, Opcode::Fetch]),
        Step::Check(_) => base(&[Opcode::If, Opcode::Else]),
        Step::Refuse(_) => base(&[Opcode::If]),
        Step::Enter(_) => base(&[Opcode::Define, Opcode::EndDefine]),
        Step::Charge(charge) => further(charge, policy, spend),
        _ => 0,
    }
}

fn further(charge: &Charge, policy: &Policy, spend: &mut dyn Circumstances) -> u64 {
    match charge {
        Charge::Bytes(size) => gas::bytes(spend.size(size)),
        Charge::Hashing(size) => gas::hashing(spend.size(size)),
        Charge::Comparing(left, right) => gas::bytes(spend.size(left).min(spend.size(right))),
        Charge::Signature(message) => {
            let base = policy.base_gas(Opcode::VerifySig);
            let hashing = gas::hashing(spend.size(message));
            policy
                .signature_gas
                .saturating_sub(base)
                .saturating_add(hashing)
        }
        Charge::Passing(values) => gas::PASSED_VALUE * u64::from(*values),
        Charge::Field(size) => policy
            .lookup_gas
            .saturating_add(gas::bytes(spend.size(size))),
        Charge::Entry {
            elements,
            data,
            optional,
        } => {
            let lengths = answered_entry(*elements, spend.size(data), *optional, spend);
            policy
                .lookup_gas
                .saturating_add(gas::deep_list(list_ram(&lengths), 0))
        }
    }
}

/// The lengths of the elements that a read of an entry gives: none if it is missing.
pub(super) fn answered_entry(
    elements: usize,
    data: u64,
    optional: Option<Id>,
    spend: &mut dyn Circumstances,
) -> Vec<u64> {
    match optional.and_then(|entry| spend.decide(When::Exists(entry))) {
        Some(false) => Vec::new(),
        _ => entry_lengths(elements, data),
    }
}
