//! How handlers look at their operands, take them, and give results.

use crate::consensus::{
    error::ErrorKind,
    value::{Bytes, Value},
    vm::run::{Run, Step},
};

impl Run<'_> {
    #[inline(always)]
    pub(super) fn give(&mut self, value: Value) -> Step {
        self.state.push(value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn give_count(&mut self, count: u64) -> Step {
        self.give(Value::int(u32::try_from(count).unwrap_or(u32::MAX)))
    }

    /// The top `N` values, with the top last.
    #[inline(always)]
    pub(super) fn operands<const N: usize>(&self) -> Step<&[Value; N]> {
        Ok(self
            .state
            .stack
            .last_chunk()
            .ok_or(ErrorKind::StackUnderflow)?)
    }

    #[inline(always)]
    pub(super) fn operands_mut<const N: usize>(&mut self) -> Step<&mut [Value; N]> {
        Ok(self
            .state
            .stack
            .last_chunk_mut()
            .ok_or(ErrorKind::StackUnderflow)?)
    }

    #[inline(always)]
    pub(super) fn top(&self) -> Step<&Value> {
        self.operands().map(|[top]| top)
    }

    #[inline(always)]
    pub(super) fn top_int(&self) -> Step<u32> {
        Ok(self.top()?.as_int().ok_or(ErrorKind::TypeMismatch)?)
    }

    #[inline(always)]
    pub(super) fn take(&mut self) -> Step<Value> {
        Ok(self.state.pop().ok_or(ErrorKind::StackUnderflow)?)
    }

    /// The lengths of the top `N` values, which must be binaries.
    #[inline(always)]
    pub(super) fn binary_lengths<const N: usize>(&self) -> Step<[u64; N]> {
        let mut lengths = [0; N];
        for (length, operand) in lengths.iter_mut().zip(self.operands::<N>()?) {
            if operand.is_list() {
                return Err(ErrorKind::TypeMismatch.into());
            }
            *length = operand.length();
        }
        Ok(lengths)
    }
}

/// The bytes of the top `N` values, once [`Run::binary_lengths`] has passed them.
#[inline(always)]
pub(super) fn binaries<const N: usize>(stack: &[Value]) -> Step<[Bytes<'_>; N]> {
    let operands: &[Value; N] = stack.last_chunk().ok_or(ErrorKind::StackUnderflow)?;
    let mut binaries = [Bytes::default(); N];
    for (bytes, operand) in binaries.iter_mut().zip(operands) {
        *bytes = operand.as_bytes().unwrap_or_default();
    }
    Ok(binaries)
}
