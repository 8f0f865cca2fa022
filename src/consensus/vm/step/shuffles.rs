//! Instructions that move and copy values. A copy shares its memory, but counts as RAM in full.

use super::operands::{int, push};
use crate::consensus::{
    error::ErrorKind,
    gas,
    value::Value,
    vm::{
        run::RunResult,
        stack::{lift, sink},
        state::RunState,
    },
};

#[inline(always)]
pub(super) fn drop(state: &mut RunState) -> RunResult {
    state.pop()?.release();
    Ok(())
}

#[inline(always)]
pub(super) fn dup(state: &mut RunState) -> RunResult {
    let [top] = state.operands()?;
    push(state, top.clone())
}

#[inline(always)]
pub(super) fn two_dup(state: &mut RunState) -> RunResult {
    let [a, b] = state.operands()?;
    let (a, b) = (a.clone(), b.clone());
    state.push(a);
    push(state, b)
}

#[inline(always)]
pub(super) fn swap(state: &mut RunState) -> RunResult {
    let ([a, b], _) = state.operands_mut()?;
    a.swap(b);
    Ok(())
}

/// `a b c -- c a b`.
#[inline(always)]
pub(super) fn tuck(state: &mut RunState) -> RunResult {
    let (operands, _) = state.operands_mut::<3>()?;
    sink(operands, 0);
    Ok(())
}

/// `a b c -- b c a`.
#[inline(always)]
pub(super) fn rot(state: &mut RunState) -> RunResult {
    let (operands, _) = state.operands_mut::<3>()?;
    lift(operands, 0);
    Ok(())
}

pub(super) fn tuck_n(state: &mut RunState) -> RunResult {
    let [_moved, depth] = state.operands()?;
    let index = pop_depth(state, int(depth)?)?;
    state.move_top_to(index);
    Ok(())
}

pub(super) fn pick_n(state: &mut RunState) -> RunResult {
    let [depth] = state.operands()?;
    let index = pop_depth(state, int(depth)?)?;
    state.move_to_top(index);
    Ok(())
}

/// Pays for passing `depth` values, drops that number from the top, and gives the index of the
/// value that then has `depth` values above it.
#[inline(always)]
fn pop_depth(state: &mut RunState, depth: u32) -> Result<usize, ErrorKind> {
    // The number itself, the values that are passed, and the one that moves. The sum could
    // overflow a 32-bit `usize`.
    let needed = u64::from(depth) + 2;
    let height = state.stack().len() as u64;
    if height < needed {
        return Err(ErrorKind::StackUnderflow);
    }
    state.charge(u64::from(depth) * gas::PASSED_VALUE)?;
    state.discard(1);
    Ok((height - needed) as usize)
}

#[inline(always)]
pub(super) fn to_return_stack(state: &mut RunState) -> RunResult {
    state.charge(distance_gas(state.stack(), state.ram_used()))?;
    Ok(state.move_to_return_stack()?)
}

#[inline(always)]
pub(super) fn from_return_stack(state: &mut RunState) -> RunResult {
    state.charge(distance_gas(state.return_stack(), state.ram_used()))?;
    Ok(state.move_from_return_stack()?)
}

/// The price of moving the top of `source` to the other stack. An empty one costs nothing, so its
/// fault is `stack_underflow`.
///
/// Such moves are how a script reaches values that have left the processor's cache. So the move
/// pays for that, and the words that then touch them stay cheap.
#[inline(always)]
fn distance_gas(source: &[Value], ram_in_use: u64) -> u64 {
    let price = gas::distance(ram_in_use);
    if price != 0 && source.last().is_some_and(|moved| !moved.is_one_cell()) {
        price
    } else {
        0
    }
}

#[inline(always)]
pub(super) fn copy_from_return_stack(state: &mut RunState) -> RunResult {
    let top = state.return_stack().last();
    let copy = top.ok_or(ErrorKind::StackUnderflow)?.clone();
    push(state, copy)
}
