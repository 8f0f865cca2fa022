//! RAM, counted again from the specification's table. It shares no figure with the meters.

use core::ops::ControlFlow;
use std::collections::BTreeSet;

use super::finding::{Finding, same};
use crate::tooling::fuzzing::spend::Spend;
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
    let mut audit = Audit {
        spend,
        definitions: BTreeSet::new(),
        bodies: BTreeSet::new(),
        allowance: FIRST_ALLOWANCE,
        peak: 0,
    };
    let mut finding = Ok(());
    let ran = stepper.run(context, |stepper| {
        let Some((part, instruction)) = stepper.next_instruction() else {
            return ControlFlow::Break(());
        };
        if let Err(difference) = audit.check(stepper.state()) {
            finding = Err(format!(
                "before {part} offset {}, {difference}",
                instruction.offset
            ));
            return ControlFlow::Break(());
        }
        if matches!(instruction.opcode, Opcode::Define | Opcode::Def) {
            audit.note_definition(part, instruction.end);
        }
        ControlFlow::Continue(())
    });
    finding?;
    if let (Ok(()), Some(Verdict::Accepted(outcome))) = (ran, stepper.verdict()) {
        let state = stepper.state();
        let last = recount(state, audit.bodies.len());
        same("the RAM in use at the end", &last, &state.ram_used())?;
        same("ram_peak", &audit.peak.max(last), &outcome.ram_peak)?;
    }
    let is_within_limit = audit.peak <= spend.policy.max_ram;
    same("whether the RAM limit held", &true, &is_within_limit)
}

struct Audit<'a> {
    spend: &'a Spend,
    /// Where the body of each definition that has run starts.
    definitions: BTreeSet<(Part, usize)>,
    /// Equal bodies are one function.
    bodies: BTreeSet<&'a [u8]>,
    allowance: u64,
    peak: u64,
}

impl Audit<'_> {
    fn check(&mut self, state: &RunState) -> Finding {
        let metered = state.ram_used();
        self.peak = self.peak.max(metered);
        self.allowance += ALLOWANCE_PER_STEP;
        if self.allowance < metered {
            return Ok(());
        }
        self.allowance -= metered;
        same(
            "the RAM in use",
            &recount(state, self.bodies.len()),
            &metered,
        )
    }

    fn note_definition(&mut self, part: Part, start: usize) {
        if self.definitions.insert((part, start)) {
            let code = if part == Part::Witness {
                &self.spend.witness
            } else {
                &self.spend.script
            };
            self.bodies.insert(body(&code[start..]));
        }
    }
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
