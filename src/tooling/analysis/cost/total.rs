//! The sum of what the code, the witness and the run cost.

use super::{ledger::Ledger, sizes::Sizes, witness::Needs};
use crate::consensus::gas;
use crate::tooling::analysis::{
    code::Subject,
    values::{Knowledge, Terms},
};

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) gas: u64,
    pub(crate) ram: u64,
    /// Whether it rests on the stated size of the context's answers.
    pub(crate) assumes_answers: bool,
}

impl Cost {
    /// `None` if the witness is too small for the path, or the effort is spent.
    pub(crate) fn of_path(
        subject: &Subject<'_>,
        terms: &Terms,
        knowledge: &Knowledge,
        ledger: &Ledger,
        needs: &Needs,
    ) -> Option<Self> {
        let witness = needs.within(subject)?;
        let sizes = Sizes::work_out(subject, terms, knowledge, &witness, ledger.terms())?;
        let decoding = (subject.script.bytes.len() as u64 + subject.witness_bytes) * gas::CODE_BYTE;
        let mut ram = 0;
        for peak in ledger.peaks() {
            ram = ram.max(sizes.most_ram(peak)?);
        }
        let ram = ram.saturating_add(witness.most_function_ram());
        let most_ram = ram.min(subject.policy.max_ram);
        let running = ledger.most_gas(subject.policy, most_ram, |id| sizes.extent(id));
        Some(Self {
            gas: running
                .saturating_add(decoding)
                .saturating_add(witness.most_gas(most_ram)),
            ram,
            assumes_answers: sizes.assumes_answers,
        })
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            gas: self.gas.max(other.gas),
            ram: self.ram.max(other.ram),
            assumes_answers: self.assumes_answers || other.assumes_answers,
        }
    }
}
