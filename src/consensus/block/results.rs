//! The results of a block's spends, which come in any order and are read in the block's.

use alloc::vec::Vec;

use super::{
    settings::Goal,
    verdict::{BlockOutcome, BlockVerdict},
};
use crate::consensus::{
    error::NodeFailure,
    vm::{SpendResult, Verdict},
};

/// The results of a small block take one allocation.
const FIRST_SLOTS: usize = 64;

pub(super) struct Results {
    spend_count: usize,
    /// By index. It grows as results come in, so that an early refusal does not pay for the
    /// block's length.
    slots: Vec<Option<SpendResult>>,
}

impl Results {
    pub(super) fn new(spend_count: usize) -> Self {
        Self {
            spend_count,
            slots: Vec::new(),
        }
    }

    /// Replaces any result that the spend already has.
    pub(super) fn set(&mut self, index: usize, result: SpendResult) {
        if index >= self.slots.len() {
            // Doubles as `Vec` would, but not past the block's length.
            let length = index
                .saturating_mul(2)
                .max(FIRST_SLOTS)
                .min(self.spend_count);
            self.slots.reserve_exact(length - self.slots.len());
            self.slots.resize_with(length, || None);
        }
        self.slots[index] = Some(result);
    }

    pub(super) fn into_each(self) -> Vec<SpendResult> {
        let slots = self.slots.into_iter();
        slots
            .map(|slot| slot.unwrap_or_else(|| Err(never_ran())))
            .collect()
    }

    /// What a loop over the spends would come to, which stops at the first that refuses the block.
    pub(super) fn into_verdict(
        self,
        goal: Goal,
        gas_per_spend: u64,
    ) -> Result<BlockVerdict, NodeFailure> {
        let mut gas_used: u128 = 0;
        let mut slots = self.slots;
        for index in 0..self.spend_count {
            let outcome = match slots.get(index) {
                Some(Some(Ok(Verdict::Accepted(outcome)))) => outcome,
                Some(Some(Ok(Verdict::Rejected(rejection)))) => {
                    let rejection = *rejection;
                    return Ok(BlockVerdict::Rejected { index, rejection });
                }
                _ => return Err(failure_in(slots.get_mut(index).and_then(Option::take))),
            };
            gas_used += u128::from(outcome.gas_used) + u128::from(gas_per_spend);
            if goal.is_over_limit(gas_used) {
                return Ok(BlockVerdict::OverGasLimit { index });
            }
        }

        // Every slot is accepted, so none is left out. Collecting reuses the slots' memory.
        let outcomes = slots.into_iter().filter_map(|slot| match slot {
            Some(Ok(Verdict::Accepted(outcome))) => Some(outcome),
            _ => None,
        });
        Ok(BlockVerdict::Accepted(BlockOutcome {
            spends: outcomes.collect(),
            gas_used: gas_used.try_into().unwrap_or(u64::MAX),
        }))
    }
}

/// Why a spend has no verdict.
fn failure_in(slot: Option<SpendResult>) -> NodeFailure {
    slot.and_then(Result::err).unwrap_or_else(never_ran)
}

/// Every spend before the cutoff runs. Were one ever skipped, the block must not pass for accepted.
fn never_ran() -> NodeFailure {
    NodeFailure::new("a spend of the block was never run")
}
