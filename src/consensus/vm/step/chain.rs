//! Hashing, proofs, and the facts of the chain.
//!
//! The context is asked only once the question is paid for, and its answer is paid for before it is
//! copied. A price that the policy sets may be as large as a `u64`, so it is charged on its own and
//! never added to another.

use alloc::vec::Vec;

use super::operands::{binary, int, push, whole_gas};
use crate::consensus::{
    context::{Answer, Context},
    crypto::sha256,
    error::ErrorKind,
    gas,
    value::{CELL_RAM, MAX_DEPTH, Value, binary_ram},
    vm::{
        run::{Run, RunResult},
        state::RunState,
    },
};

pub(super) fn hash(state: &mut RunState) -> RunResult {
    let ([top], meters) = state.operands_mut()?;
    let data = binary(top)?;
    meters.charge(gas::hashing(data.len() as u64))?;
    let digest = sha256(&data);
    meters.free_ram(top.ram());
    top.overwrite_with_digest(digest);
    meters.add_ram(top.ram());
    Ok(())
}

/// `root proof value -- value flag`.
pub(super) fn verify_merkle(run: &mut Run<'_>) -> RunResult {
    let ([root, proof, value], meters) = run.state.operands_mut()?;
    let (root, proof, leaf) = (binary(root)?, binary(proof)?, binary(value)?);
    meters.charge(gas::proof(proof.len() as u64, run.policy.proof_step_gas))?;
    meters.charge(gas::hashing(leaf.len() as u64))?;
    let is_proved = run.context.check_proof(&root, &proof, &leaf)?;
    let value = run.state.pop()?;
    run.state.replace(2, value);
    push(run.state, Value::flag(is_proved))
}

pub(super) fn total_coins(run: &mut Run<'_>) -> RunResult {
    let coins = run.context.total_coins()?;
    let coins = i64::try_from(coins).map_err(|_| ErrorKind::Overflow)?;
    push(run.state, Value::long(coins))
}

/// Pays for a root or hash that the context has given, and pushes it.
#[inline(always)]
pub(super) fn push_digest(state: &mut RunState, digest: [u8; 32]) -> RunResult {
    state.charge(gas::bytes(32))?;
    push(state, Value::digest(digest))
}

pub(super) fn caller(run: &mut Run<'_>) -> RunResult {
    let id = run.context.caller()?;
    let id = pay_and_copy(run.state, &id)?;
    push(run.state, id)
}

/// `id2addr` and `pub2addr`.
pub(super) fn address(
    run: &mut Run<'_>,
    ask: fn(&dyn Context, &[u8]) -> Answer<Vec<u8>>,
) -> RunResult {
    let ([question], meters) = run.state.operands_mut()?;
    let question = binary(question)?;
    meters.charge(run.policy.lookup_gas)?;
    meters.charge(gas::hashing(question.len() as u64))?;
    let address = ask(run.context, &question)?;
    let address = pay_and_copy(run.state, &address)?;
    run.state.replace(1, address);
    Ok(())
}

/// The context's `bytes` as a value. Those that could never fit the RAM are not copied.
fn pay_and_copy(state: &mut RunState, bytes: &[u8]) -> Result<Value, ErrorKind> {
    state.charge(gas::bytes(bytes.len() as u64))?;
    if binary_ram(bytes.len() as u64) > state.meters().max_ram() {
        return Err(ErrorKind::OutOfRam);
    }
    Ok(Value::binary(bytes))
}

pub(super) fn tx_field(run: &mut Run<'_>) -> RunResult {
    let state = &mut *run.state;
    let [number] = state.operands()?;
    let number = int(number)?;
    state.charge(run.policy.lookup_gas)?;
    let known = state.answers().known_field(number);
    let is_new = known.is_none();
    let mut field = match known {
        Some(field) => field,
        None => run.context.tx_field(number)?,
    };
    if field.depth() > MAX_DEPTH {
        return Err(ErrorKind::TooDeep.into());
    }
    state.charge(whole_gas(&field, state.ram_used()))?;
    // It takes the place of its number. One that does not fit ends the run, and needs no copy.
    if is_new && field.ram() <= state.meters().ram_left() + CELL_RAM {
        field = state.answers().own_field(number, field);
    }
    state.replace(1, field);
    Ok(())
}
