//! Arithmetic on ints, which wraps, and on longs, which does not.

use core::hint::select_unpredictable;

use super::operands::{binary, int, long};
use crate::consensus::{
    error::ErrorKind,
    gas,
    value::Value,
    vm::{run::RunResult, state::RunState},
};

// A number is always one cell, so writing one over another leaves the RAM in use as it is.

#[inline(always)]
pub(super) fn on_ints(
    state: &mut RunState,
    operation: impl FnOnce(u32, u32) -> Result<u32, ErrorKind>,
) -> RunResult {
    let ([x, y], _) = state.operands_mut()?;
    let result = operation(int(x)?, int(y)?)?;
    x.set(Value::int(result));
    state.discard(1);
    Ok(())
}

#[inline(always)]
pub(super) fn on_longs(
    state: &mut RunState,
    operation: impl FnOnce(i64, i64) -> Result<i64, ErrorKind>,
) -> RunResult {
    let ([x, y], _) = state.operands_mut()?;
    let result = operation(long(x)?, long(y)?)?;
    x.set(Value::long(result));
    state.discard(1);
    Ok(())
}

#[inline(always)]
pub(super) fn compare_longs(
    state: &mut RunState,
    comparison: impl FnOnce(i64, i64) -> bool,
) -> RunResult {
    let ([x, y], _) = state.operands_mut()?;
    let holds = comparison(long(x)?, long(y)?);
    x.set(Value::flag(holds));
    state.discard(1);
    Ok(())
}

#[inline(always)]
pub(super) fn widen(state: &mut RunState) -> RunResult {
    let ([top], _) = state.operands_mut()?;
    top.set(Value::long(int(top)?.into()));
    Ok(())
}

#[inline(always)]
pub(super) fn narrow(state: &mut RunState) -> RunResult {
    let ([top], _) = state.operands_mut()?;
    let number = u32::try_from(long(top)?).map_err(|_| ErrorKind::Overflow)?;
    top.set(Value::int(number));
    Ok(())
}

/// `rem`: any binary, as an unsigned number, modulo an int.
pub(super) fn remainder(state: &mut RunState) -> RunResult {
    let ([dividend, divisor], meters) = state.operands_mut()?;
    let (bytes, divisor) = (binary(dividend)?, int(divisor)?);
    if divisor == 0 {
        return Err(ErrorKind::DivisionByZero.into());
    }
    let rest = if let Some(number) = dividend.as_int() {
        number % divisor
    } else if let Some(number) = dividend.as_long() {
        (number.cast_unsigned() % u64::from(divisor)) as u32
    } else {
        // Ints and longs are within the base price.
        meters.charge(gas::bytes(bytes.len() as u64) * gas::DIVISION_FACTOR)?;
        remainder_of_bytes(&bytes, divisor)
    };
    state.replace(2, Value::int(rest));
    Ok(())
}

/// Long division by 32-bit digits. Each rest is below 2^32, so it and a digit fit a `u64`.
fn remainder_of_bytes(dividend: &[u8], divisor: u32) -> u32 {
    let divisor = u64::from(divisor);
    let (leading_bytes, digits) = dividend.as_rchunks::<4>();
    let mut rest = 0;
    for byte in leading_bytes {
        rest = (rest << 8) | u64::from(*byte);
    }
    rest %= divisor;
    for digit in digits {
        rest = ((rest << 32) | u64::from(u32::from_be_bytes(*digit))) % divisor;
    }
    rest as u32
}

#[inline(always)]
pub(super) fn divide_ints(x: u32, y: u32) -> Result<u32, ErrorKind> {
    x.checked_div(y).ok_or(ErrorKind::DivisionByZero)
}

/// Square and multiply, with no branch on the exponent's bits for a script to make unpredictable.
pub(in crate::consensus::vm) fn power(mut base: u32, mut exponent: u32) -> u32 {
    let mut result = 1_u32;
    while exponent > 0 {
        let factor = select_unpredictable(exponent & 1 == 1, base, 1);
        result = result.wrapping_mul(factor);
        base = base.wrapping_mul(base);
        exponent >>= 1;
    }
    result
}

#[inline(always)]
pub(super) fn add_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    x.checked_add(y).ok_or(ErrorKind::Overflow)
}

#[inline(always)]
pub(super) fn subtract_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    x.checked_sub(y).ok_or(ErrorKind::Overflow)
}

#[inline(always)]
pub(super) fn multiply_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    x.checked_mul(y).ok_or(ErrorKind::Overflow)
}

/// Only -2^63 / -1 overflows.
#[inline(always)]
pub(in crate::consensus::vm) fn divide_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    if y == 0 {
        return Err(ErrorKind::DivisionByZero);
    }
    x.checked_div(y).ok_or(ErrorKind::Overflow)
}

/// What -2^63 / -1 leaves is 0, although that quotient overflows.
#[inline(always)]
pub(in crate::consensus::vm) fn remainder_of_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    if y == 0 {
        return Err(ErrorKind::DivisionByZero);
    }
    Ok(x.wrapping_rem(y))
}

#[cfg(test)]
mod tests {
    use super::remainder_of_bytes;

    #[test]
    fn long_division_agrees_with_a_wide_integer_at_every_length() {
        let number = 0xfedc_ba98_7654_3210_f0e1_d2c3_b4a5_9687_u128;
        for length in 0..=16 {
            let bytes = &number.to_be_bytes()[..length];
            let dividend = number.checked_shr(128 - 8 * length as u32).unwrap_or(0);
            for divisor in [1, 7, 1 << 24, u32::MAX] {
                let rest = u128::from(remainder_of_bytes(bytes, divisor));
                assert_eq!(rest, dividend % u128::from(divisor));
            }
        }
    }
}
