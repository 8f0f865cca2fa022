//! Arithmetic on ints, which wraps, and on longs, which does not.

use crate::consensus::{
    error::ErrorKind,
    gas,
    value::{Repr, Value},
    vm::run::{Run, Step},
};

use super::operands::binaries;

/// Square and multiply, with no branch on the exponent's bits for a script to make unpredictable.
pub(super) fn power(mut base: u32, mut exponent: u32) -> u32 {
    let mut result = 1_u32;
    while exponent > 0 {
        result = result.wrapping_mul(core::hint::select_unpredictable(exponent & 1 == 1, base, 1));
        base = base.wrapping_mul(base);
        exponent >>= 1;
    }
    result
}

#[inline(always)]
pub(in crate::consensus::vm) fn divide_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    if y == 0 {
        Err(ErrorKind::DivisionByZero)
    } else {
        x.checked_div(y).ok_or(ErrorKind::Overflow)
    }
}

#[inline(always)]
pub(in crate::consensus::vm) fn remainder_of_longs(x: i64, y: i64) -> Result<i64, ErrorKind> {
    if y == 0 {
        Err(ErrorKind::DivisionByZero)
    } else {
        Ok(x.wrapping_rem(y))
    }
}

impl Run<'_> {
    #[inline(always)]
    pub(super) fn on_ints(
        &mut self,
        operation: impl FnOnce(u32, u32) -> Result<u32, ErrorKind>,
    ) -> Step {
        let [Value(Repr::Int(x)), Value(Repr::Int(y))] = self.operands_mut()? else {
            return Err(ErrorKind::TypeMismatch.into());
        };
        *x = operation(*x as u32, *y as u32)?.into();
        self.state.discard(1);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn on_longs(
        &mut self,
        operation: impl FnOnce(i64, i64) -> Result<i64, ErrorKind>,
    ) -> Step {
        let [Value(Repr::Long(x)), Value(Repr::Long(y))] = self.operands_mut()? else {
            return Err(ErrorKind::TypeMismatch.into());
        };
        *x = operation(*x as i64, *y as i64)? as u64;
        self.state.discard(1);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn compare_longs(&mut self, test: impl FnOnce(i64, i64) -> bool) -> Step {
        let [x, y] = self.operands()?;
        let (x, y) = x
            .as_long()
            .zip(y.as_long())
            .ok_or(ErrorKind::TypeMismatch)?;
        self.state.replace(2, Value::flag(test(x, y)));
        Ok(())
    }

    pub(super) fn remainder(&mut self) -> Step {
        let divisor = u64::from(self.top_int()?);
        let [length, _] = self.binary_lengths()?;
        if divisor == 0 {
            return Err(ErrorKind::DivisionByZero.into());
        }
        self.charge(gas::bytes(length) * gas::DIVISION_FACTOR)?;
        let rest = match self.operands()? {
            [Value(Repr::Int(dividend) | Repr::Long(dividend)), _] => dividend % divisor,
            _ => {
                let [dividend, _] = binaries(&self.state.stack)?;
                let (leading, words) = dividend.as_rchunks::<4>();
                let start = leading
                    .iter()
                    .fold(0, |high, low| high << 8 | u64::from(*low))
                    % divisor;
                words.iter().fold(start, |rest, word| {
                    (rest << 32 | u64::from(u32::from_be_bytes(*word))) % divisor
                })
            }
        };
        self.state.replace(2, Value::int(rest as u32));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn widen(&mut self) -> Step {
        self.state.replace(1, Value::long(self.top_int()?.into()));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn narrow(&mut self) -> Step {
        let number = self.top()?.as_long().ok_or(ErrorKind::TypeMismatch)?;
        self.state.replace(
            1,
            Value::int(number.try_into().map_err(|_| ErrorKind::Overflow)?),
        );
        Ok(())
    }
}
