//! What is made of a path that comes to the script's end.

use super::explorer::Explorer;
use crate::{
    consensus::error::ErrorKind,
    tooling::analysis::{
        cost::{Cost, Needs},
        findings::{Mark, Use},
        path::{Path, Step},
        report::Role,
        values::{Shape, Span, TermId},
    },
};

impl Explorer<'_> {
    pub(super) fn judge(&mut self, path: &mut Path) -> Step {
        self.judge_stack(path)?;
        self.spend(path.copying_effort())?;
        let bodies: Vec<u64> = path
            .functions
            .supplied()
            .map(|id| self.functions[id].length)
            .collect();
        let inputs = path.memory.inputs().iter().map(|input| input.id).collect();
        let needs = Needs::new(
            self.subject.policy,
            &self.terms,
            &path.knowledge,
            inputs,
            &bodies,
        );
        let spare_gas = self.spare_gas(path, &needs)?;

        self.findings.history.accept(path.trail.point(), spare_gas);
        self.findings.marks.note_needed(path.trail.relied_on());
        self.note_cost(path, &needs);
        self.note_witness(path, &needs, bodies.len());
        self.report_doubts(path);
        Ok(())
    }

    /// As `verify` does.
    fn judge_stack(&mut self, path: &mut Path) -> Step {
        let counted = path.shape(&self.terms, TermId::WITNESS_COUNT).number.low as usize;
        let height = path.memory.height() + counted.saturating_sub(path.memory.inputs().len());
        path.reach(&mut self.terms, height.max(1), self.here)?;
        let top = self.take(path, Shape::ANY, Some(Role::Result))?;
        path.trail
            .rely_on(&mut self.findings, top.mark, Use::Tested);
        if top.mark == Mark::NONE && self.terms.get(top.id).shape.truth == Some(false) {
            self.findings.history.decline(path.trail.point());
        }
        path.require(
            &mut self.terms,
            top.id,
            Shape::with_truth(true),
            ErrorKind::FalseResult,
        )?;
        if !self.subject.policy.clean_stack {
            return Ok(());
        }
        if path.memory.height() > 0 {
            return Err(ErrorKind::UncleanStack.into());
        }
        let no_more = Shape::INT.within(Span::only(path.memory.inputs().len() as i64));
        path.require(
            &mut self.terms,
            TermId::WITNESS_COUNT,
            no_more,
            ErrorKind::UncleanStack,
        )
    }

    /// What the cheapest spend along the path leaves of the policy's gas.
    fn spare_gas(&self, path: &Path, needs: &Needs) -> Step<u64> {
        let policy = self.subject.policy;
        if least_bytes(path, needs) > policy.max_script_bytes {
            return Err(ErrorKind::ScriptTooLarge.into());
        }
        let witness = needs.least_gas(policy, |value| path.signatures.has_counted(value));
        let running = path
            .ledger
            .least_total(policy, &self.terms, &path.knowledge);
        let spare = policy.max_gas.checked_sub(running.saturating_add(witness));
        Ok(spare.ok_or(ErrorKind::OutOfGas)?)
    }

    fn note_cost(&mut self, path: &Path, needs: &Needs) {
        if path.signatures.least_bytes() <= self.subject.witness_bytes
            && let Some(cost) = Cost::of_path(
                self.subject,
                &self.terms,
                &path.knowledge,
                &path.ledger,
                needs,
            )
        {
            self.findings.cost = Some(self.findings.cost.map_or(cost, |most| most.max(cost)));
        }
    }

    fn note_witness(&mut self, path: &Path, needs: &Needs, functions: usize) {
        let inputs = path.memory.inputs();
        let roles = inputs.iter().rev().map(|input| input.roles).collect();
        let least = self
            .findings
            .witnesses
            .entry((roles, functions))
            .or_insert(u64::MAX);
        *least = least_bytes(path, needs).min(*least);
        let fewest = &mut self.findings.fewest_inputs;
        if fewest
            .as_ref()
            .is_none_or(|fewest| inputs.len() < fewest.len())
        {
            *fewest = Some(inputs.iter().map(|input| input.first_needed).collect());
        }
    }
}

fn least_bytes(path: &Path, needs: &Needs) -> u64 {
    needs.least_bytes().max(path.signatures.least_bytes())
}
