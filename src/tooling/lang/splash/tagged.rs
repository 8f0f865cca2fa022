//! Code that adds tags, and takes them off. It trusts nothing about a tagged value, since a witness
//! can push any.

use super::types::Type;
use crate::{
    consensus::opcode::Opcode::*,
    tooling::lang::{
        emitter::Emitter,
        host::literal::{FLOAT_TAG, INT_TAG, STRING_TAG},
    },
};

pub(super) const MALFORMED: &str = "this value from the witness is not a SplashCode value";
pub(super) const NOT_A_NUMBER: &str = "arithmetic needs two numbers";
pub(super) const NOT_A_STRING: &str = "`HASH` needs a STRING";
pub(super) const NOT_AN_INT: &str =
    "arithmetic needs two INTs, in a script with no FLOAT literal and no `INPUT`";

/// Tells a BOOLEAN from the tagged types in a comparison.
const BOOLEAN_TAG: u32 = 0;
/// These bits are all set in a float that is not finite.
const EXPONENT: i64 = 0x7ff << 52;
const NEGATIVE_ZERO: i64 = i64::MIN;

/// Tags the value of type `known` that has `depth` values above it.
pub(super) fn add_tag(known: Type, depth: u32, out: &mut Emitter) {
    let Some(tag) = known.tag() else { return };
    at_depth(depth, out, |out| {
        out.ops(&[Nil, Cons]).int(tag).ops(&[Swap, Cons]);
    });
}

/// Runs `code`, which replaces the top value, on the value that has `depth` values above it.
pub(super) fn at_depth(depth: u32, out: &mut Emitter, code: impl FnOnce(&mut Emitter)) {
    if depth > 0 {
        out.int(depth).op(PickN);
    }
    code(out);
    if depth > 0 {
        out.int(depth).op(TuckN);
    }
}

/// `-- flag`: whether there is a value at `depth`, well formed and of the type `wanted`. This never
/// fails.
pub(super) fn has_type(wanted: Type, depth: u32, out: &mut Emitter) {
    out.op(StackSize).int(depth).ops(&[Gt, If]);
    out.int(depth).ops(&[PickN, Dup]).int(depth + 1).op(TuckN);
    match wanted.tag() {
        Some(tag) => is_tagged(tag, out),
        None => is_boolean(out),
    }
    out.op(Else).int(0).op(Then);
}

/// `value -- flag`
fn is_tagged(tag: u32, out: &mut Emitter) {
    out.ops(&[IsList, Swap, Length]).int(2);
    out.ops(&[Eq, Rot, And, If]);
    // `list -- tag payload`
    out.ops(&[Car, Car, Drop]);
    is_payload_for(tag, out);
    out.op(Swap).int(tag).ops(&[Eq, And]);
    out.ops(&[Else, Drop]).int(0).op(Then);
}

/// `value -- flag`
fn is_payload_for(tag: u32, out: &mut Emitter) {
    out.ops(&[IsList, Not]);
    if tag != STRING_TAG {
        out.ops(&[Swap, Length]).int(8).ops(&[Eq, Rot, And]);
    }
    if tag == FLOAT_TAG {
        out.ops(&[If, Dup]).long(EXPONENT).op(BitAnd);
        out.long(EXPONENT).ops(&[Eq, Not, Else]).int(0).op(Then);
    }
    out.ops(&[Swap, Drop]);
}

/// `value -- flag`
fn is_boolean(out: &mut Emitter) {
    out.op(Dup).int(0).ops(&[Eq, Swap]).int(1).ops(&[Eq, Or]);
}

/// `tagged -- payload`, for a value that is known to be well formed.
pub(super) fn remove_tag(out: &mut Emitter) {
    out.ops(&[Car, Car, Drop, Swap, Drop]);
}

/// `tagged -- long`
pub(super) fn take_int(wrong_type: &'static str, out: &mut Emitter) {
    take_payload(INT_TAG, wrong_type, out);
    check_eight_bytes(out);
}

/// `tagged -- bytes`
pub(super) fn take_string(wrong_type: &'static str, out: &mut Emitter) {
    take_payload(STRING_TAG, wrong_type, out);
}

/// `tagged -- payload is_float`. The host checks that a float is finite when it computes with it.
pub(super) fn take_number(out: &mut Emitter) {
    open_expecting(NOT_A_NUMBER, out);
    check_number(NOT_A_NUMBER, out);
}

/// `value -- payload tag`, such that two values are equal if both parts are.
pub(super) fn make_comparable(known: Type, out: &mut Emitter) {
    if known != Type::Unknown {
        unsign_zero(known, out);
        out.int(known.tag().unwrap_or(BOOLEAN_TAG));
        return;
    }
    out.ops(&[IsList, If]);
    open(out);
    out.op(Dup).int(STRING_TAG).ops(&[Eq, Not, If]);
    check_number(MALFORMED, out);
    out.ops(&[If, Dup])
        .long(EXPONENT)
        .op(BitAnd)
        .long(EXPONENT)
        .op(Eq);
    out.fail_if(MALFORMED);
    unsign_zero(Type::Float, out);
    out.int(FLOAT_TAG)
        .op(Else)
        .int(INT_TAG)
        .ops(&[Then, Then, Else]);
    check_boolean(out);
    out.int(BOOLEAN_TAG).op(Then);
}

/// `bare -- bare`. The FLOATs 0 and -0 are equal, though their bytes differ.
pub(super) fn unsign_zero(known: Type, out: &mut Emitter) {
    if known == Type::Float {
        out.op(Dup)
            .long(NEGATIVE_ZERO)
            .ops(&[Eq, If, Drop])
            .long(0)
            .op(Then);
    }
}

/// At the end of a run. The VM accepts any true binary on top, where SplashCode accepts only `TRUE`.
pub(super) fn check_result(out: &mut Emitter) {
    out.ops(&[StackSize, If, IsList, Not, If]);
    check_boolean(out);
    out.ops(&[Then, Then]);
}

fn take_payload(tag: u32, wrong_type: &'static str, out: &mut Emitter) {
    open_expecting(wrong_type, out);
    out.int(tag).op(Eq);
    out.fail_unless(wrong_type);
}

/// `tagged -- payload tag`, for a word that takes no BOOLEAN.
fn open_expecting(wrong_type: &'static str, out: &mut Emitter) {
    out.op(IsList);
    out.fail_unless(wrong_type);
    open(out);
}

/// `list -- payload tag`
fn open(out: &mut Emitter) {
    out.op(Length).int(2).op(Eq);
    out.fail_unless(MALFORMED).ops(&[Car, Car, Drop, IsList]);
    out.fail_if(MALFORMED).op(Swap);
}

/// `payload tag -- payload is_float`
fn check_number(wrong_type: &'static str, out: &mut Emitter) {
    out.op(Dup)
        .int(INT_TAG)
        .ops(&[Eq, Swap])
        .int(FLOAT_TAG)
        .ops(&[Eq, Dup, Rot, Or]);
    out.fail_unless(wrong_type).op(Swap);
    check_eight_bytes(out);
    out.op(Swap);
}

fn check_eight_bytes(out: &mut Emitter) {
    out.op(Length).int(8).op(Eq);
    out.fail_unless(MALFORMED);
}

fn check_boolean(out: &mut Emitter) {
    out.op(Dup)
        .int(0)
        .ops(&[Eq, Swap, Dup])
        .int(1)
        .ops(&[Eq, Rot, Or]);
    out.fail_unless(MALFORMED);
}
