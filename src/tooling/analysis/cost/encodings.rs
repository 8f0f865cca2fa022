//! The ways in which a witness can push one value.

use crate::{
    consensus::{
        gas,
        opcode::{INT0_COUNT, Immediate, Opcode},
        policy::Policy,
    },
    tooling::analysis::values::{DIGEST_BYTES, Shape},
};

/// The shortest use of one opcode that pushes a value of some shape.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub(super) opcode: Opcode,
    pub(super) bytes: u64,
    /// Of the value.
    pub(super) length: u64,
}

pub(super) fn encodings(shape: Shape, policy: &Policy) -> impl Iterator<Item = Encoding> {
    let allows =
        move |length: i64| -> bool { shape.may_be_binary && shape.length.contains(length) };
    let may_use_def = policy.functions && !policy.canonical_witness;
    Opcode::ALL.iter().filter_map(move |&opcode| {
        let (immediate, length) = match opcode.row().immediate {
            Immediate::InByte if allows(4) && shape.number.low < INT0_COUNT.into() => (0, 4),
            Immediate::Int(width) if allows(4) && shape.number.low < 1 << (8 * width) => {
                (width.into(), 4)
            }
            Immediate::Long if allows(8) => (8, 8),
            Immediate::Sized if shape.may_be_binary => {
                (shape.length.low.saturating_add(4), shape.length.low)
            }
            _ if opcode == Opcode::Nil && shape.may_be_list => (0, 0),
            _ if opcode == Opcode::Def && may_use_def && allows(DIGEST_BYTES) => (1, DIGEST_BYTES),
            _ => return None,
        };
        Some(Encoding {
            opcode,
            bytes: 1 + immediate as u64,
            length: length as u64,
        })
    })
}

/// The shortest code that pushes a value of `shape`.
pub(crate) fn least_bytes(shape: Shape, policy: &Policy) -> u64 {
    encodings(shape, policy)
        .map(|encoding| encoding.bytes)
        .min()
        .unwrap_or(1)
}

/// The least gas of decoding and running code that pushes a value of `shape`. A `def` counts as
/// free, since a function that is needed anyway may be written with one.
pub(crate) fn least_gas(shape: Shape, policy: &Policy) -> u64 {
    let gas = |encoding: Encoding| -> u64 {
        match encoding.opcode {
            Opcode::Def => 0,
            opcode => encoding
                .bytes
                .saturating_mul(gas::CODE_BYTE)
                .saturating_add(policy.base_gas(opcode)),
        }
    };
    encodings(shape, policy).map(gas).min().unwrap_or(0)
}
