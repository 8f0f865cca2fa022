//! Upper bounds on the gas and RAM of the accepted runs along one path.
//!
//! A path often learns a value's size after it has paid for it. So it keeps a [`Ledger`] in terms
//! of values, which is priced once the path has accepted. The values that the path needs take some
//! of the witness's bytes; the rest, the *slack*, are spent in the costliest way.

mod ledger;
mod sizes;
mod witness;

pub(super) use ledger::{Charge, Ledger};
pub(super) use witness::{Needs, least_bytes};

use self::sizes::Sizes;
use super::{code::Subject, knowledge::Knowledge, terms::Terms};
use crate::consensus::gas;

#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) gas: u64,
    pub(super) ram: u64,
    /// Whether it rests on the stated size of the context's answers.
    pub(super) assumes_answers: bool,
}

impl Cost {
    /// `None` if the witness is too small for the path, or the effort is spent.
    pub(super) fn of_path(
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

    pub(super) fn max(self, other: Self) -> Self {
        Self {
            gas: self.gas.max(other.gas),
            ram: self.ram.max(other.ram),
            assumes_answers: self.assumes_answers || other.assumes_answers,
        }
    }
}
