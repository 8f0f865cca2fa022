//! Rewrites a witness in canonical form, for wallets and tools. No verdict depends on this.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};

use super::machine::execute;
use crate::consensus::{
    bytecode::{Builder, layout::Layout},
    context::Facts,
    crypto::sha256,
    error::Rejection,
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
/// Two kinds of function cannot be mended, and the run is then rejected. One that `script` defines
/// too must be left out, so the script has to run its own definition before it calls it. One that
/// is never called stays in, as only a run can tell.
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
/// The witness alone is rejected, under the `program` policy with the gas of `contract`.
pub fn canonicalize_witness(script: &[u8], witness: &[u8]) -> Result<Vec<u8>, Rejection> {
    let verdict = execute(&[], witness, &Facts::default(), &LIMITS)
        .expect("the policy is valid, and a witness asks the context nothing");
    let stack = verdict.into_result()?.stack;

    let in_script: BTreeSet<&[u8]> = bodies(script).into_iter().collect();
    let by_id: BTreeMap<[u8; 32], &[u8]> = bodies(witness)
        .into_iter()
        .filter(|body| !in_script.contains(body))
        .map(|body| (sha256(body), body))
        .collect();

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

/// Code that can never run has none.
fn bodies(code: &[u8]) -> Vec<&[u8]> {
    if code.len() as u64 > MAX_BYTES {
        return Vec::new();
    }
    match Layout::of(code) {
        Ok(layout) => layout
            .bodies()
            .iter()
            .map(|body| body.bytes(code))
            .collect(),
        Err(_) => Vec::new(),
    }
}
