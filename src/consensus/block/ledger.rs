//! What the threads on one block share: which spends are left, and the results so far.

use alloc::vec::Vec;
use core::{
    ops::Range,
    sync::atomic::{AtomicUsize, Ordering},
};

use super::{
    batch::Fault,
    verdict::{BlockOutcome, BlockVerdict},
};
use crate::consensus::{error::NodeFailure, vm::Verdict};

/// The most spends that a thread takes at a time. Its batch goes on from one share to the next.
const LARGEST_SHARE: usize = 32;

pub(super) type SpendResult = Result<Verdict, NodeFailure>;

/// How far into the block results are still wanted.
pub(super) struct Horizon {
    stops_early: bool,
    gas_limit: Option<u64>,
    /// The block's verdict is known to fall at this index or before. It only spares work: the
    /// verdict itself is read from the results, in order.
    last_wanted: AtomicUsize,
}

impl Horizon {
    pub(super) fn every_spend() -> Self {
        Self {
            stops_early: false,
            gas_limit: None,
            last_wanted: AtomicUsize::new(usize::MAX),
        }
    }

    pub(super) fn first_refusal(gas_limit: Option<u64>) -> Self {
        Self {
            stops_early: true,
            gas_limit,
            ..Self::every_spend()
        }
    }

    pub(super) fn stops_early(&self) -> bool {
        self.stops_early
    }

    pub(super) fn includes(&self, index: usize) -> bool {
        index <= self.last_wanted.load(Ordering::Relaxed)
    }

    pub(super) fn is_over_limit(&self, gas: u128) -> bool {
        self.gas_limit.is_some_and(|limit| gas > limit.into())
    }

    /// Takes note that the block cannot be accepted as far as the spend at `index`.
    pub(super) fn note_refusal(&self, index: usize) {
        if self.stops_early {
            self.last_wanted.fetch_min(index, Ordering::Relaxed);
        }
    }
}

/// Spends in a row that one thread runs.
#[derive(Default)]
pub(super) struct Share {
    pub(super) indices: Range<usize>,
    /// The gas of some of the spends before these: those that were handed in by then.
    pub(super) gas_before: u128,
    pub(super) gas_used: u128,
    /// About how many spends the other threads have yet to take.
    pub(super) left_for_others: usize,
    pub(super) results: Vec<SpendResult>,
}

pub(super) struct Ledger {
    spend_count: usize,
    threads: usize,
    handed_out: usize,
    gas_handed_in: u128,
    /// Grows as shares come in, so that an early refusal does not pay for the block's length.
    results: Vec<Option<SpendResult>>,
}

impl Ledger {
    pub(super) fn new(spend_count: usize, threads: usize) -> Self {
        Self {
            spend_count,
            threads,
            handed_out: 0,
            gas_handed_in: 0,
            results: Vec::new(),
        }
    }

    /// Takes in a share's results, and then the faults that overrule them or earlier ones. Makes
    /// `share` the next spends in order, which are none at the end of the block.
    pub(super) fn exchange(&mut self, share: &mut Share, faults: &mut Vec<Fault>) {
        self.reach(share.indices.start + share.results.len());
        for (slot, result) in self.results[share.indices.start..]
            .iter_mut()
            .zip(share.results.drain(..))
        {
            *slot = Some(result);
        }
        for (index, rejection) in faults.drain(..) {
            self.results[index] = Some(Ok(Verdict::Rejected(rejection)));
        }
        self.gas_handed_in += share.gas_used;

        // Shares shrink towards the end, so that the threads finish together.
        let left = self.spend_count - self.handed_out;
        let size = left.div_ceil(4 * self.threads).min(LARGEST_SHARE);
        share.indices = self.handed_out..self.handed_out + size;
        share.gas_before = self.gas_handed_in;
        share.gas_used = 0;
        share.left_for_others = left - left / self.threads;
        self.handed_out += size;
    }

    pub(super) fn into_results(self) -> Vec<SpendResult> {
        self.results
            .into_iter()
            .map(|slot| slot.unwrap_or_else(|| Err(never_ran())))
            .collect()
    }

    /// What a loop over the spends would come to, that stops at the first one that is not accepted.
    pub(super) fn into_verdict(mut self, horizon: &Horizon) -> Result<BlockVerdict, NodeFailure> {
        let mut gas_used: u128 = 0;
        for index in 0..self.spend_count {
            let slot = self.results.get_mut(index).ok_or_else(never_ran)?;
            let verdict = slot.take().ok_or_else(never_ran)??;
            if let Verdict::Rejected(rejection) = verdict {
                return Ok(BlockVerdict::Rejected { index, rejection });
            }
            gas_used += u128::from(verdict.gas_used());
            if horizon.is_over_limit(gas_used) {
                return Ok(BlockVerdict::OverGasLimit { index });
            }
            *slot = Some(Ok(verdict));
        }
        // Collecting reuses the buffer.
        let spends = self
            .results
            .into_iter()
            .filter_map(|slot| slot?.ok()?.into_result().ok())
            .collect();
        Ok(BlockVerdict::Accepted(BlockOutcome {
            spends,
            gas_used: gas_used.try_into().unwrap_or(u64::MAX),
        }))
    }

    /// Makes room for `length` results. Doubles as `Vec` would, but not past the block's length.
    fn reach(&mut self, length: usize) {
        if length > self.results.capacity() {
            self.results
                .reserve_exact(length.saturating_mul(2).min(self.spend_count) - self.results.len());
        }
        self.results
            .resize_with(length.max(self.results.len()), || None);
    }
}

/// Every spend up to the horizon runs. Were one skipped, the block must not pass for accepted.
fn never_ran() -> NodeFailure {
    NodeFailure::new("a spend of the block was never run")
}
