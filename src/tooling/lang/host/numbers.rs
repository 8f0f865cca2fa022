//! Numbers to and from text, and floats. A float is the 8 bytes of a finite IEEE double.

use super::literal::Literal;
use crate::{Answer, ErrorKind, HostCall, Value, consensus::gas};

/// The shortest digits of a few floats take big-number arithmetic to find.
const FLOAT_DIGITS_GAS: u64 = 4_000;

pub(super) fn decimal(number: impl Into<i64>) -> Value {
    Value::binary(number.into().to_string().as_bytes())
}

pub(super) fn character(code_point: u32) -> Answer<Value> {
    let character = char::from_u32(code_point).ok_or(ErrorKind::Failed)?;
    Ok(Value::binary(character.encode_utf8(&mut [0; 4]).as_bytes()))
}

/// A signed 32-bit decimal gives itself, other text its first character's code, and no text 0.
pub(super) fn from_line(line: &[u8]) -> u32 {
    if let Some(number) = str::from_utf8(line)
        .ok()
        .and_then(|text| text.trim().parse::<i32>().ok())
    {
        return number.cast_unsigned();
    }
    let first = line
        .utf8_chunks()
        .next()
        .and_then(|chunk| chunk.valid().chars().next());
    first
        .or(line.first().copied().map(char::from))
        .map_or(0, u32::from)
}

pub(super) fn float(number: f64) -> Answer<Value> {
    Ok(Literal::Float(finite(number)?).payload())
}

pub(super) fn pop_float(call: &mut HostCall<'_>) -> Answer<f64> {
    finite(f64::from_bits(call.pop_long()?.cast_unsigned()))
}

fn finite(number: f64) -> Answer<f64> {
    if number.is_finite() {
        Ok(number)
    } else {
        Err(ErrorKind::Failed.into())
    }
}

pub(super) fn on_floats(call: &mut HostCall<'_>, operation: fn(f64, f64) -> f64) -> Answer<Value> {
    let top = pop_float(call)?;
    float(operation(pop_float(call)?, top))
}

/// The shortest digits that read back as `number`, with no exponent.
pub(super) fn format_float(number: f64, call: &mut HostCall<'_>) -> Answer<Value> {
    call.charge(FLOAT_DIGITS_GAS)?;
    Ok(Value::binary(number.to_string().as_bytes()))
}

pub(super) fn format_tagged(call: &mut HostCall<'_>) -> Answer<Value> {
    let tagged = call.pop()?;
    call.charge(gas::bytes(tagged.ram()))?;
    match Literal::from_tagged(&tagged).ok_or(ErrorKind::Failed)? {
        Literal::Int(number) => Ok(decimal(number)),
        Literal::Float(number) => format_float(number, call),
        Literal::Boolean(truth) => Ok(Value::binary(truth.to_string().as_bytes())),
        text @ Literal::String(_) => Ok(text.payload()),
    }
}
