//! A digest as lower-case hex, with no loop and no host, so that a transaction can use `HASH`.
//!
//! Each 4 bytes are widened to a long and spread out to one nibble a byte. Then all 8 nibbles become
//! digits at once.

use crate::{
    consensus::{bytecode::Builder, opcode::Opcode::*},
    tooling::lang::emitter::Emitter,
};

const EACH_BYTE: i64 = 0x0101_0101_0101_0101;
/// Each round doubles the number of groups: a shift, as a factor, and the mask of what is kept.
const SPREADING: [(i64, i64); 3] = [
    (1 << 16, 0x0000_ffff_0000_ffff),
    (1 << 8, 0x00ff_00ff_00ff_00ff),
    (1 << 4, 0x0f * EACH_BYTE),
];
/// Added to a nibble, this carries if the nibble is 10 or more.
const CARRY_FOR_LETTERS: i64 = 6 * EACH_BYTE;
const DIGITS_TO_LETTERS: i64 = (b'a' - b'0' - 10) as i64;
const ZEROS: i64 = b'0' as i64 * EACH_BYTE;

/// These wait in the slots from 1, as a fetch is a fifth the size of a literal.
const CONSTANTS: [i64; 10] = {
    let [(a, b), (c, d), (e, f)] = SPREADING;
    [
        a,
        b,
        c,
        d,
        e,
        f,
        CARRY_FOR_LETTERS,
        EACH_BYTE,
        DIGITS_TO_LETTERS,
        ZEROS,
    ]
};

/// Must run before the code of [`to_hex`].
pub(super) fn store_constants(out: &mut Emitter) {
    for (constant, slot) in CONSTANTS.into_iter().zip(1..) {
        out.long(constant).int(slot).op(Store);
    }
}

/// `digest -- text`
pub(super) fn to_hex(out: &mut Emitter) {
    for _ in 0..7 {
        four_bytes_to_hex(out.int(4).op(Split)).op(Swap);
    }
    four_bytes_to_hex(out).ops(&[Append; 7]);
}

fn four_bytes_to_hex(out: &mut Builder) -> &mut Builder {
    out.op(Widen);
    for (shift, mask) in SPREADING {
        push(shift, out.op(Dup)).ops(&[Mul64, BitOr]);
        push(mask, out).op(BitAnd);
    }
    push(CARRY_FOR_LETTERS, out.op(Dup)).op(Add64);
    push(1 << 4, out).op(Div64);
    push(EACH_BYTE, out).op(BitAnd);
    push(DIGITS_TO_LETTERS, out).ops(&[Mul64, Add64]);
    push(ZEROS, out).op(Add64)
}

fn push(constant: i64, out: &mut Builder) -> &mut Builder {
    match CONSTANTS
        .into_iter()
        .zip(1..)
        .find(|(stored, _)| *stored == constant)
    {
        Some((_, slot)) => out.int(slot).op(Fetch),
        None => out.long(constant),
    }
}
