//! Branches, jumps, definitions and calls.

use super::{
    literals::immediate,
    logic::pop_truth,
    operands::{binary, push},
};
use crate::consensus::{
    error::ErrorKind,
    vm::{
        meters::FUNCTION_RAM,
        program::Address,
        run::{Run, RunResult},
        state::{Frame, RunState},
    },
};

#[inline(always)]
pub(super) fn go_to(state: &mut RunState, target: Address) -> RunResult {
    state.set_pc(target);
    Ok(())
}

/// `if`.
pub(super) fn branch(run: &mut Run<'_>, here: Address) -> RunResult {
    if !pop_truth(run.state)? {
        run.state.set_pc(run.program.skip_target(here));
    }
    Ok(())
}

pub(super) fn jump(run: &mut Run<'_>, here: Address) -> RunResult {
    let target = read_jump_target(run, here);
    go_to(run.state, target)
}

pub(super) fn jump_if(run: &mut Run<'_>, here: Address) -> RunResult {
    let target = read_jump_target(run, here);
    if pop_truth(run.state)? {
        run.state.set_pc(target);
    }
    Ok(())
}

/// Leaves the program counter at the next instruction, from which the distance counts. The loader
/// has checked that the target is an instruction of the same body, so the sum never wraps.
#[inline(always)]
fn read_jump_target(run: &mut Run<'_>, here: Address) -> Address {
    let distance = i32::from_be_bytes(immediate(run, here));
    let next = run.state.pc().offset() as u32;
    here.at(next.wrapping_add_signed(distance))
}

/// `:`.
pub(super) fn define(run: &mut Run<'_>, here: Address) -> RunResult {
    define_function(run, here)?;
    Ok(())
}

/// `def`.
pub(super) fn define_and_push_id(run: &mut Run<'_>, here: Address) -> RunResult {
    let function = define_function(run, here)?;
    let id = run.state.functions().id(function);
    push(run.state, id)
}

/// Defines the function whose body follows `here`, and goes on after its `;`.
fn define_function(run: &mut Run<'_>, here: Address) -> Result<u32, ErrorKind> {
    let functions = run.state.functions_mut();
    let count_before = functions.count();
    let function = functions.define(run.program, here);
    // A body that is already defined takes neither RAM nor a place under the limit.
    if functions.count() > count_before {
        if functions.count() > u64::from(run.policy.max_functions) {
            return Err(ErrorKind::TooManyFunctions);
        }
        run.state.meters_mut().add_ram(FUNCTION_RAM);
    }
    run.state.set_pc(run.program.after_definition(here));
    Ok(function)
}

/// `recurse`.
pub(super) fn push_own_id(run: &mut Run<'_>, here: Address) -> RunResult {
    let functions = run.state.functions();
    let function = functions
        .at(run.program, here)
        .expect("only a call enters a body, so its definition has run");
    let id = functions.id(function);
    push(run.state, id)
}

pub(super) fn call(run: &mut Run<'_>, here: Address) -> RunResult {
    let state = &mut *run.state;
    let [id] = state.operands()?;
    let function = state.functions().with_id(&binary(id)?);
    let function = function.ok_or(ErrorKind::UnknownFunction)?;

    if !run.policy.loops {
        // The gate refuses `recurse`, but a function can also be handed its own id.
        state.functions_mut().enter_once(function)?;
    }
    // With loops off every call keeps a frame, so that each function's end is seen.
    let is_tail_call = run.policy.loops && run.program.is_tail_call(here);
    if !is_tail_call {
        state.push_frame(Frame::resuming(here.next()));
    }
    state.discard(1);
    state.functions_mut().mark_called(function);
    let start = state.functions().start(function);
    go_to(state, start)
}

/// `;`.
#[inline(always)]
pub(super) fn end_call(state: &mut RunState) -> RunResult {
    // A definition skips its `;`, no jump enters a body, and a tail call is made from within one.
    let frame = state.pop_frame().expect("only a call enters a body");
    state.functions_mut().leave();
    go_to(state, frame.resume)
}
