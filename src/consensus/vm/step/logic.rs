//! Equality, truth and the bitwise words.

use super::operands::{binary, push, whole_gas};
use crate::consensus::{
    error::ErrorKind,
    gas,
    value::Value,
    vm::{run::RunResult, state::RunState},
};

/// `==2`.
#[inline(always)]
pub(super) fn equal(state: &mut RunState) -> RunResult {
    let are_equal = compare_top_two(state)?;
    state.replace(2, Value::flag(are_equal));
    Ok(())
}

/// `==`.
#[inline(always)]
pub(super) fn equal_keeping_operands(state: &mut RunState) -> RunResult {
    let are_equal = compare_top_two(state)?;
    push(state, Value::flag(are_equal))
}

/// Values of different sizes differ at once, so the smaller one bounds the work and sets the price.
#[inline(always)]
fn compare_top_two(state: &mut RunState) -> Result<bool, ErrorKind> {
    let ([x, y], meters) = state.operands_mut()?;
    meters.charge(whole_gas(x, meters.ram()).min(whole_gas(y, meters.ram())))?;
    Ok(x == y)
}

/// Takes a binary, and gives its truth.
#[inline(always)]
pub(super) fn pop_truth(state: &mut RunState) -> Result<bool, ErrorKind> {
    let [top] = state.operands()?;
    // Nearly every condition is a flag, which has no further price.
    if let Some(number) = top.as_int() {
        state.discard(1);
        return Ok(number != 0);
    }
    let [truth] = pop_truths(state)?;
    Ok(truth)
}

/// Takes `N` binaries, and gives the truth of each.
#[inline(never)]
fn pop_truths<const N: usize>(state: &mut RunState) -> Result<[bool; N], ErrorKind> {
    let (operands, meters) = state.operands_mut::<N>()?;
    // Every type is checked before any byte is paid for, and all are paid for before one is read.
    let mut price = 0;
    for operand in operands.iter() {
        price += gas::bytes(binary(operand)?.len() as u64);
    }
    meters.charge(price)?;
    let truths = core::array::from_fn(|index| operands[index].truth() == Some(true));
    state.discard(N);
    Ok(truths)
}

#[inline(always)]
pub(super) fn not(state: &mut RunState) -> RunResult {
    let ([top], _) = state.operands_mut()?;
    // A flag is turned in its place.
    if let Some(number) = top.as_int() {
        top.set(Value::flag(number == 0));
        return Ok(());
    }
    let [truth] = pop_truths(state)?;
    push(state, Value::flag(!truth))
}

#[inline(always)]
pub(super) fn on_truths(
    state: &mut RunState,
    operation: impl FnOnce(bool, bool) -> bool,
) -> RunResult {
    let [x, y] = pop_truths(state)?;
    push(state, Value::flag(operation(x, y)))
}

/// `operation` must not care about the order of its operands.
#[inline(always)]
pub(super) fn on_bits(state: &mut RunState, operation: impl Fn(u8, u8) -> u8) -> RunResult {
    let ([x, y], meters) = state.operands_mut()?;
    let (x, y) = (binary(x)?, binary(y)?);
    let (longer, shorter): (&[u8], &[u8]) = if x.len() < y.len() {
        (&y, &x)
    } else {
        (&x, &y)
    };
    meters.charge(gas::bytes(longer.len() as u64))?;
    let result = Value::binary_with(longer.len(), |result| {
        // The result starts as the shorter operand, after zeros that make up the length.
        result[longer.len() - shorter.len()..].copy_from_slice(shorter);
        for (byte, other) in result.iter_mut().zip(longer) {
            *byte = operation(*byte, *other);
        }
    });
    state.replace(2, result);
    Ok(())
}
