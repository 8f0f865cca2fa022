//! Equality, truth and the bitwise words.

use super::binaries;
use crate::consensus::{
    error::ErrorKind,
    gas,
    value::{Repr, Value},
    vm::run::{Run, Step},
};

/// The price of reading the whole of `value`, or of building it from nothing.
#[inline(always)]
pub(super) fn size_gas(value: &Value) -> u64 {
    match &value.0 {
        Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => 0,
        Repr::Blob(_) => gas::bytes(value.length()),
        Repr::List(list) => gas::deep_list(list.ram()),
    }
}

impl Run<'_> {
    /// Compares the top two values, and puts the flag in place of `consumed` of them.
    #[inline(always)]
    pub(super) fn equal(&mut self, consumed: usize) -> Step {
        let [x, y] = self.operands()?;
        self.charge(size_gas(x).min(size_gas(y)))?;
        let [x, y] = self.operands()?;
        self.state.replace(consumed, Value::flag(x == y));
        Ok(())
    }

    /// Takes `N` binaries, and gives their truth.
    #[inline(always)]
    pub(super) fn take_truths<const N: usize>(&mut self) -> Step<[bool; N]> {
        let operands = self.operands::<N>()?;
        if !operands.iter().all(|operand| matches!(operand.0, Repr::Int(_))) {
            self.charge(self.binary_lengths::<N>()?.into_iter().map(gas::bytes).sum())?;
        }
        let mut truths = [false; N];
        for truth in truths.iter_mut().rev() {
            *truth = self.take()?.truth().ok_or(ErrorKind::TypeMismatch)?;
        }
        Ok(truths)
    }

    #[inline(always)]
    pub(super) fn on_truths<const N: usize>(&mut self, operation: impl FnOnce([bool; N]) -> bool) -> Step {
        let truths = self.take_truths()?;
        self.give(Value::flag(operation(truths)))
    }

    /// `operation` must not care about the order of its operands.
    pub(super) fn on_bits(&mut self, operation: impl Fn(u8, u8) -> u8) -> Step {
        let [x_length, y_length] = self.binary_lengths()?;
        self.charge(gas::bytes(x_length.max(y_length)))?;
        let [x, y] = binaries(&self.state.stack)?;
        let (long, short) = if x_length < y_length { (&*y, &*x) } else { (&*x, &*y) };
        let result = Value::binary_with(long.len(), |result| {
            result[long.len() - short.len()..].copy_from_slice(short);
            result.iter_mut().zip(long).for_each(|(padded, byte)| *padded = operation(*padded, *byte));
        });
        self.state.replace(2, result);
        Ok(())
    }
}
