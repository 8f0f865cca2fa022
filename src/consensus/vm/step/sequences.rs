//! Building lists and binaries, and taking them apart.
//!
//! No result here is more than two cells larger than its operands, which are already counted. So
//! the RAM can be checked after the result is built.

use super::operands::{binary, count, int, list, push};
use crate::consensus::{
    error::ErrorKind,
    gas,
    value::{CELL_RAM, MAX_DEPTH, Value},
    vm::{run::RunResult, state::RunState},
};

/// `x list -- list`.
#[inline(always)]
pub(super) fn cons(state: &mut RunState) -> RunResult {
    let ([head, tail], meters) = state.operands_mut()?;
    let tail_list = list(tail)?;
    // The tail is within the limit already, and the result is one deeper than the head.
    if head.depth() >= MAX_DEPTH {
        return Err(ErrorKind::TooDeep.into());
    }
    tail_list.push_front(head.take());
    // One cell for the new link, and one for the int that `take` left, which is dropped next.
    meters.add_ram(2 * CELL_RAM);
    head.swap(tail);
    state.discard(1);
    Ok(())
}

/// `list -- head tail`.
#[inline(always)]
pub(super) fn car(state: &mut RunState) -> RunResult {
    let ([top], meters) = state.operands_mut()?;
    // `take` leaves the empty list, so a fault here leaves the stack as it was.
    let parts = list(top)?.take().into_head_and_tail();
    let (head, tail) = parts.ok_or(ErrorKind::OutOfRange)?;
    top.set(head);
    // A list's size is that of its head and its tail, and one cell for the link, which is gone.
    meters.free_ram(CELL_RAM);
    state.push_counted(Value::from_list(tail));
    Ok(())
}

pub(super) fn reverse(state: &mut RunState) -> RunResult {
    let ([top], meters) = state.operands_mut()?;
    let list = list(top)?;
    meters.charge(gas::elements(list.length().into(), meters.ram()))?;
    *list = list.take().reverse();
    Ok(())
}

/// `++`.
pub(super) fn append(state: &mut RunState) -> RunResult {
    let [front, _] = state.operands()?;
    if front.is_list() {
        append_lists(state)
    } else {
        append_binaries(state)
    }
}

fn append_lists(state: &mut RunState) -> RunResult {
    let ([front, back], meters) = state.operands_mut()?;
    let (front, back) = (list(front)?, list(back)?);
    // The back is shared as it is, so only the front is walked.
    meters.charge(gas::elements(front.length().into(), meters.ram()))?;
    // The elements only move, and leave an empty list on top.
    *front = front.take().append(back.take());
    state.discard(1);
    Ok(())
}

#[inline(always)]
fn append_binaries(state: &mut RunState) -> RunResult {
    let ([front, back], meters) = state.operands_mut()?;
    let back = binary(back)?;
    // Both fit the RAM limit together, so the sum is at most 2^30.
    let length = binary(front)?.len() + back.len();
    meters.charge(gas::bytes(length as u64))?;
    meters.free_ram(front.ram());
    front.append_bytes(&back);
    meters.add_ram(front.ram());
    state.discard(1);
    Ok(())
}

/// `x n -- rest first`.
pub(super) fn split(state: &mut RunState) -> RunResult {
    let ([whole, count], meters) = state.operands_mut()?;
    let count = int(count)?;
    if u64::from(count) > whole.length() {
        return Err(ErrorKind::OutOfRange.into());
    }
    if let Some(bytes) = whole.as_bytes() {
        // Both halves are copied, so that a short one never keeps a long buffer alive.
        meters.charge(gas::bytes(bytes.len() as u64))?;
        let (first, rest) = bytes.split_at(count as usize);
        let (first, rest) = (Value::binary(first), Value::binary(rest));
        state.replace(2, rest);
        return push(state, first);
    }
    // The first part is walked twice, as each link's size and depth are found from its end.
    meters.charge(gas::elements(2 * u64::from(count), meters.ram()))?;
    let first = Value::from_list(list(whole)?.split_off_front(count));
    // The elements that moved are counted again as `first` is pushed.
    meters.free_ram(first.ram() - CELL_RAM);
    state.replace(1, first);
    Ok(())
}

#[inline(always)]
pub(super) fn is_list(state: &mut RunState) -> RunResult {
    let [top] = state.operands()?;
    push(state, Value::flag(top.is_list()))
}

#[inline(always)]
pub(super) fn length(state: &mut RunState) -> RunResult {
    let [top] = state.operands()?;
    push(state, count(top.length()))
}
