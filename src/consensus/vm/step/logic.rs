//! Equality, truth and the bitwise words.

use super::operands::binaries;
use crate::consensus::{
    gas,
    value::{Repr, Value},
    vm::run::{Run, Step},
};

/// The price of reading the whole of `value`, or of building it from nothing.
#[inline(always)]
pub(super) fn size_gas(value: &Value, ram_in_use: u64) -> u64 {
    match &value.0 {
        Repr::Int(_) | Repr::Long(_) | Repr::Short(_) => 0,
        Repr::Blob(_) => gas::bytes(value.length()),
        Repr::List(list) => gas::deep_list(list.ram(), ram_in_use),
    }
}

impl Run<'_> {
    /// Compares the top two values, and puts the flag in place of `consumed` of them.
    #[inline(always)]
    pub(super) fn equal(&mut self, consumed: usize) -> Step {
        let [x, y] = self.operands()?;
        let ram = self.state.meters.ram;
        self.charge(size_gas(x, ram).min(size_gas(y, ram)))?;
        let [x, y] = self.operands()?;
        self.state.replace(consumed, Value::flag(x == y));
        Ok(())
    }

    /// Takes a binary, and gives its truth.
    #[inline(always)]
    pub(super) fn take_truth(&mut self) -> Step<bool> {
        let truth = match self.top()?.as_int() {
            Some(number) => number != 0,
            None => self.pay_for_truths::<1>()?[0],
        };
        self.state.discard(1);
        Ok(truth)
    }

    #[inline(always)]
    pub(super) fn on_truths(&mut self, operation: impl FnOnce(bool, bool) -> bool) -> Step {
        let [x, y] = self.pay_for_truths()?;
        self.state.replace(2, Value::flag(operation(x, y)));
        Ok(())
    }

    /// The truth of the top `N` values, which must all be binaries.
    #[inline(never)]
    fn pay_for_truths<const N: usize>(&mut self) -> Step<[bool; N]> {
        self.charge(
            self.binary_lengths::<N>()?
                .iter()
                .copied()
                .map(gas::bytes)
                .sum(),
        )?;
        let mut truths = [false; N];
        for (truth, operand) in truths.iter_mut().zip(self.operands::<N>()?) {
            *truth = operand.truth() == Some(true);
        }
        Ok(truths)
    }

    /// `operation` must not care about the order of its operands.
    #[inline(always)]
    pub(super) fn on_bits(&mut self, operation: impl Fn(u8, u8) -> u8) -> Step {
        let [x_length, y_length] = self.binary_lengths()?;
        self.charge(gas::bytes(x_length.max(y_length)))?;
        let [x, y] = binaries(&self.state.stack)?;
        let (long, short) = if x_length < y_length {
            (&*y, &*x)
        } else {
            (&*x, &*y)
        };
        let result = Value::binary_with(long.len(), |result| {
            result[long.len() - short.len()..].copy_from_slice(short);
            result
                .iter_mut()
                .zip(long)
                .for_each(|(padded, byte)| *padded = operation(*padded, *byte));
        });
        self.state.replace(2, result);
        Ok(())
    }
}
