//! What all handlers need: an operand as the type that it must have, and its price.

use crate::consensus::{
    error::ErrorKind,
    gas,
    value::{Bytes, List, Repr, Value},
    vm::{run::RunResult, state::RunState},
};

#[inline(always)]
pub(super) fn int(operand: &Value) -> Result<u32, ErrorKind> {
    operand.as_int().ok_or(ErrorKind::TypeMismatch)
}

#[inline(always)]
pub(super) fn long(operand: &Value) -> Result<i64, ErrorKind> {
    operand.as_long().ok_or(ErrorKind::TypeMismatch)
}

/// Any binary, ints and longs included.
#[inline(always)]
pub(super) fn binary(operand: &Value) -> Result<Bytes<'_>, ErrorKind> {
    operand.as_bytes().ok_or(ErrorKind::TypeMismatch)
}

#[inline(always)]
pub(super) fn list(operand: &mut Value) -> Result<&mut List, ErrorKind> {
    match &mut operand.0 {
        Repr::List(list) => Ok(list),
        _ => Err(ErrorKind::TypeMismatch),
    }
}

/// The price of reading all of `value`, or of building it from nothing: the specification's `whole`.
#[inline(always)]
pub(super) fn whole_gas(value: &Value, ram_in_use: u64) -> u64 {
    match &value.0 {
        Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => 0,
        Repr::Blob(_) => gas::bytes(value.length()),
        Repr::List(list) => gas::deep_list(list.ram(), ram_in_use),
    }
}

/// A count as an int. Only the gas left can be too large for one, and it is capped.
#[inline(always)]
pub(super) fn count(count: u64) -> Value {
    Value::int(u32::try_from(count).unwrap_or(u32::MAX))
}

/// The last step of a handler that only pushes.
#[inline(always)]
pub(super) fn push(state: &mut RunState, value: Value) -> RunResult {
    state.push(value);
    Ok(())
}
