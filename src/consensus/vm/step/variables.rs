//! Variable slots, which are numbered from 1.

use super::operands::int;
use crate::consensus::{
    error::ErrorKind,
    gas,
    policy::Policy,
    value::{CELL_RAM, Value},
    vm::{run::RunResult, state::RunState},
};

/// The index among the variables of the slot that `operand` names.
#[inline(always)]
fn slot_index(operand: &Value, policy: &Policy) -> Result<usize, ErrorKind> {
    let slot = int(operand)?;
    if slot == 0 || slot > policy.max_variables {
        return Err(ErrorKind::OutOfRange);
    }
    Ok(slot as usize - 1)
}

pub(super) fn slots_left(state: &RunState, policy: &Policy) -> u64 {
    u64::from(policy.max_variables) - state.variables().len() as u64
}

#[inline(always)]
pub(super) fn fetch(state: &mut RunState, policy: &Policy) -> RunResult {
    let [slot] = state.operands()?;
    let value = match state.variables().get(slot_index(slot, policy)?) {
        Some(variable) => variable.clone(),
        None => Value::nil(),
    };
    state.replace(1, value);
    Ok(())
}

#[inline(always)]
pub(super) fn store(state: &mut RunState, policy: &Policy) -> RunResult {
    let [_value, slot] = state.operands()?;
    let index = slot_index(slot, policy)?;
    if index >= state.variables().len() {
        open_slots(state, index + 1)?;
    }
    state.discard(1);
    Ok(state.move_to_variable(index)?)
}

/// Pays for the slots up to `highest`, and brings them into use.
#[inline(never)]
fn open_slots(state: &mut RunState, highest: usize) -> Result<(), ErrorKind> {
    let opened = (highest - state.variables().len()) as u64;
    state.charge(opened * gas::SLOT)?;
    // This is the check that follows the instruction, made early so that slots which cannot fit are
    // never allocated. The store frees two cells: the slot's number, and the empty list that it held.
    let ram_after_store = state.ram_used() + opened * CELL_RAM - 2 * CELL_RAM;
    if ram_after_store > state.meters().max_ram() {
        return Err(ErrorKind::OutOfRam);
    }
    state.open_slots(highest);
    Ok(())
}
