//! Rewrites a witness in canonical form, for wallets and tools. No verdict depends on this.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};

use super::machine::execute;
use crate::consensus::{
    bytecode::{
        Builder, DecodeError, decode,
        layout::{Body, Layout},
    },
    context::Facts,
    crypto::sha256,
    error::{ErrorKind, Part, Rejection},
    opcode::Opcode,
    policy::{MAX_BYTES, Policy},
};

/// Wider than any chain's limits, with gas for a fraction of a second.
const LIMITS: Policy = Policy {
    max_gas: Policy::contract().max_gas,
    ..Policy::program()
};

/// The witness that leaves the same stack and functions as `witness`, in the form that
/// [`Policy::canonical_witness`] requires.
///
/// A function that `script` is sure to define before it could be called is left out. One that is
/// never called stays in, as only a run can tell, and the run is then rejected.
///
/// ```
/// use tollscript::canonicalize_witness;
///
/// let swapped = [0x03, 2, 0x8d, 0x16]; // 2 as an `int1`, 1, swap
/// assert_eq!(canonicalize_witness(&[], &swapped)?, [0x8d, 0x8e]);
/// # Ok::<(), tollscript::Rejection>(())
/// ```
///
/// # Errors
/// The witness alone is rejected, under the `program` policy with the gas of `contract`. Or it is
/// `witness_not_canonical`: the script has one of the witness's functions too, but may not have
/// defined it when it is needed. A canonical witness cannot hold that function, and one without it
/// would not do the same.
pub fn canonicalize_witness(script: &[u8], witness: &[u8]) -> Result<Vec<u8>, Rejection> {
    let verdict = execute(&[], witness, &Facts::default(), &LIMITS)
        .expect("the policy is valid, and a witness asks the context nothing");
    let stack = verdict.into_result()?.stack;

    let script_bodies = bodies(script);
    let in_script: BTreeSet<&[u8]> = script_bodies
        .iter()
        .map(|body| body.bytes(script))
        .collect();
    let defined_in_time = defined_in_time(script, &script_bodies);
    let mut by_id = BTreeMap::new();
    for body in bodies(witness) {
        let bytes = body.bytes(witness);
        if !in_script.contains(bytes) {
            by_id.insert(sha256(bytes), bytes);
        } else if !defined_in_time.contains(bytes) {
            let fault = DecodeError::new(ErrorKind::WitnessNotCanonical, body.start as usize - 1);
            return Err(fault.rejection(Part::Witness, witness, 0));
        }
    }

    let mut builder = Builder::new();
    for body in by_id.values() {
        builder.op(Opcode::Define).raw(body).op(Opcode::EndDefine);
    }
    for value in &stack {
        builder.value(value);
    }
    Ok(builder
        .finish()
        .expect("what fits these limits is within the builder's"))
}

/// Those of `bodies`, which are all of `script`'s, that every run defines before it first calls or
/// counts a function.
fn defined_in_time<'a>(script: &'a [u8], bodies: &[Body]) -> BTreeSet<&'a [u8]> {
    let mut defined = BTreeSet::new();
    let mut open_conditionals = 0_usize;
    let mut top_level_start = 0;
    for body in bodies {
        for instruction in decode(&script[top_level_start..body.start as usize]).flatten() {
            match instruction.opcode {
                Opcode::If => open_conditionals += 1,
                Opcode::Then => open_conditionals -= 1,
                // A jump could pass over any later definition.
                Opcode::Call | Opcode::ManyFuns | Opcode::Jump | Opcode::JumpIf => return defined,
                _ => {}
            }
        }
        if open_conditionals == 0 {
            defined.insert(body.bytes(script));
        }
        top_level_start = body.end as usize + 1;
    }
    defined
}

/// Code that can never run has none.
fn bodies(code: &[u8]) -> Vec<Body> {
    if code.len() as u64 > MAX_BYTES {
        return Vec::new();
    }
    match Layout::of(code) {
        Ok(layout) => layout.bodies().to_vec(),
        Err(_) => Vec::new(),
    }
}
