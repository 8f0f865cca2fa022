//! RAM, counted again from the specification's table. It shares no figure with the meters.

use core::ops::ControlFlow;
use std::collections::BTreeSet;

use super::{Finding, Spend, same};
use crate::{Context, Opcode, Part, RunState, Stepper, Value, Verdict, bytecode::decode};

/// The RAM that may be recounted at first, and with each step. A miscount lasts, so a large state
/// can be recounted at intervals, which keeps the check linear in the run.
const FIRST_ALLOWANCE: u64 = 100_000;
const ALLOWANCE_PER_STEP: u64 = 64;

pub(super) fn ram_recounts(spend: &Spend, context: &dyn Context) -> Finding {
    let Ok(mut stepper) = Stepper::new(spend.mode, &spend.script, &spend.witness, &spend.policy)
    else {
        return Ok(());
    };
    let mut definitions: BTreeSet<(Part, usize)> = BTreeSet::new();
    let mut bodies: BTreeSet<&[u8]> = BTreeSet::new();
    let (mut allowance, mut peak) = (FIRST_ALLOWANCE, 0);
    let mut finding = Ok(());
    let ran = stepper.run(context, |stepper| {
        let (state, next) = (stepper.state(), stepper.next_instruction());
        let Some((part, instruction)) = next else {
            return ControlFlow::Break(());
        };
        peak = state.ram_used().max(peak);
        allowance += ALLOWANCE_PER_STEP;
        if let Some(left) = allowance.checked_sub(state.ram_used()) {
            allowance = left;
            finding = same(
                "the RAM in use",
                &recount(state, bodies.len()),
                &state.ram_used(),
            )
            .map_err(|difference| {
                format!("before {part} offset {}, {difference}", instruction.offset)
            });
        }
        if matches!(instruction.opcode, Opcode::Define | Opcode::Def)
            && definitions.insert((part, instruction.end))
        {
            let code = if part == Part::Witness {
                &spend.witness
            } else {
                &spend.script
            };
            bodies.insert(body(&code[instruction.end..]));
        }
        if finding.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    finding?;
    if let (Ok(()), Some(Verdict::Accepted(outcome))) = (ran, stepper.verdict()) {
        let last = recount(stepper.state(), bodies.len());
        same(
            "the RAM in use at the end",
            &last,
            &stepper.state().ram_used(),
        )?;
        same("ram_peak", &peak.max(last), &outcome.ram_peak)?;
    }
    same(
        "whether the RAM limit held",
        &true,
        &(peak <= spend.policy.max_ram),
    )
}

/// The start of `code`, up to its first `;`.
fn body(code: &[u8]) -> &[u8] {
    let end = decode(code)
        .flatten()
        .find(|instruction| instruction.opcode == Opcode::EndDefine);
    &code[..end.map_or(0, |end| end.offset)]
}

fn recount(state: &RunState, functions: usize) -> u64 {
    let values = state
        .stack()
        .iter()
        .chain(state.return_stack())
        .chain(state.variables());
    values.map(size).sum::<u64>() + 16 * state.calls().len() as u64 + 64 * functions as u64
}

fn size(value: &Value) -> u64 {
    match (
        value.as_list(),
        value.as_bytes().map_or(0, |bytes| bytes.len() as u64),
    ) {
        (Some(elements), _) => 16 + elements.map(|element| 16 + size(element)).sum::<u64>(),
        (None, ..=8) => 16,
        (None, length) => 16 + length,
    }
}
