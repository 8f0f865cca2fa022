//! Instructions that push their immediate.

use super::operands::push;
use crate::consensus::{
    opcode::Opcode,
    value::Value,
    vm::{
        program::Address,
        run::{Run, RunResult},
    },
};

/// Reads the `N` bytes after the opcode at `here`, and moves the program counter past them.
#[inline(always)]
pub(super) fn immediate<const N: usize>(run: &mut Run<'_>, here: Address) -> [u8; N] {
    let start = here.offset() + 1;
    run.state.set_pc(here.at((start + N) as u32));
    *run.program.bytes(here)[start..]
        .first_chunk()
        .expect("the loader refuses a truncated immediate")
}

/// The int is in the opcode's byte.
pub(super) fn int0(run: &mut Run<'_>, here: Address) -> RunResult {
    let byte = run.program.bytes(here)[here.offset()];
    push(run.state, Value::int((byte - Opcode::Int0.byte()).into()))
}

pub(super) fn int1(run: &mut Run<'_>, here: Address) -> RunResult {
    let number = u8::from_be_bytes(immediate(run, here));
    push(run.state, Value::int(number.into()))
}

pub(super) fn int2(run: &mut Run<'_>, here: Address) -> RunResult {
    let number = u16::from_be_bytes(immediate(run, here));
    push(run.state, Value::int(number.into()))
}

pub(super) fn int4(run: &mut Run<'_>, here: Address) -> RunResult {
    let number = u32::from_be_bytes(immediate(run, here));
    push(run.state, Value::int(number))
}

pub(super) fn long(run: &mut Run<'_>, here: Address) -> RunResult {
    let number = i64::from_be_bytes(immediate(run, here));
    push(run.state, Value::long(number))
}

pub(super) fn binary(run: &mut Run<'_>, here: Address) -> RunResult {
    let length = u32::from_be_bytes(immediate(run, here)) as usize;
    // The loader has seen that the bytes are there, so the sum is within the code.
    let start = run.state.pc().offset();
    let end = start + length;
    run.state.set_pc(here.at(end as u32));
    let bytes = &run.program.bytes(here)[start..end];
    let value = run.state.literals().get(run.program, here, bytes);
    push(run.state, value)
}
