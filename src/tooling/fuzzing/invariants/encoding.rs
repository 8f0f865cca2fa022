//! The builder and the decoder undo each other.

use super::finding::{Finding, same};
use crate::tooling::fuzzing::spend::Spend;
use crate::{
    Context, Facts, Policy, Verdict,
    bytecode::{Builder, Instruction, decode},
    execute,
};

pub(super) fn round_trips(spend: &Spend, context: &dyn Context) -> Finding {
    instructions_round_trip(&spend.witness)?;
    instructions_round_trip(&spend.script)?;

    let Ok(Verdict::Accepted(outcome)) = spend.run(context) else {
        return Ok(());
    };
    let mut builder = Builder::new();
    let witness = outcome
        .stack
        .iter()
        .fold(&mut builder, Builder::value)
        .finish();
    // A stack can be larger than any witness may be.
    let roomy = Policy::program();
    let Some(witness) = witness
        .ok()
        .filter(|witness| witness.len() as u64 <= roomy.max_script_bytes)
    else {
        return Ok(());
    };
    let pushed = execute(&[], &witness, &Facts::default(), &roomy)
        .ok()
        .and_then(|run| run.into_result().ok());
    same(
        "the stack, encoded as a witness and run,",
        &Some(outcome.stack),
        &pushed.map(|again| again.stack),
    )
}

/// Covers `code` up to its first fault, if it has one.
fn instructions_round_trip(code: &[u8]) -> Finding {
    let instructions: Vec<Instruction<'_>> = decode(code).flatten().collect();
    let valid = decode(code)
        .find_map(Result::err)
        .map_or(code.len(), |fault| fault.offset);
    let mut builder = Builder::new();
    for instruction in &instructions {
        builder.instruction(instruction.opcode, instruction.operand);
    }
    let encoded = builder
        .finish()
        .map_err(|mistake| format!("decoded code does not encode: {mistake}"))?;
    same("the code, decoded and encoded,", &code[..valid], &encoded)?;
    same(
        "the list of instructions, encoded and decoded,",
        &instructions,
        &decode(&encoded).flatten().collect(),
    )
}
