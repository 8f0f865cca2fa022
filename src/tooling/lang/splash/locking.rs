//! The words that a lock needs: the transaction's fields, signatures, order and `VERIFY`.

use super::{shape::Shape, tagged, types::Type};
use crate::{
    consensus::opcode::Opcode::{self, *},
    tooling::lang::emitter::Emitter,
};

/// `-- bytes`
pub(super) fn string_field(number: u32, out: &mut Emitter) {
    out.int(number).ops(&[TxField, IsList]);
    out.fail_if("this field is a list, which SplashCode has no type for");
}

/// `-- long`
pub(super) fn int_field(number: u32, out: &mut Emitter) {
    string_field(number, out);
    // `bor` puts zeros before the shorter operand, so an int becomes the same long.
    out.long(0).ops(&[BitOr, Length]).int(8).op(Eq);
    out.fail_unless("this field is too long for an INT");
}

/// `signature data key -- flag`
pub(super) fn verify_signature(operands: Shape, out: &mut Emitter) {
    const WRONG_TYPE: &str = "`VERIFY_SIG` needs three STRINGs";
    for depth in 0..3 {
        match operands.at(depth) {
            Type::String => {}
            Type::Unknown => {
                tagged::at_depth(depth, out, |out| tagged::take_string(WRONG_TYPE, out))
            }
            _ => _ = out.fail(WRONG_TYPE),
        }
    }
    out.op(VerifySig);
}

/// `x y -- flag`
pub(super) fn order(opcode: Opcode, operands: Shape, out: &mut Emitter) {
    const WRONG_TYPE: &str = "`LESS` and `GREATER` need two INTs";
    for depth in 0..2 {
        match operands.at(depth) {
            Type::Int => {}
            Type::Unknown => tagged::at_depth(depth, out, |out| tagged::take_int(WRONG_TYPE, out)),
            _ => _ = out.fail(WRONG_TYPE),
        }
    }
    out.op(opcode);
}

/// `value --`
pub(super) fn verify(operand: Type, out: &mut Emitter) {
    const NOT_TRUE: &str = "the value before `VERIFY` is not TRUE";
    match operand {
        Type::Boolean => _ = out.fail_unless(NOT_TRUE),
        Type::Unknown => {
            out.int(1).op(Eq);
            out.fail_unless(NOT_TRUE);
        }
        _ => _ = out.fail(NOT_TRUE),
    }
}
