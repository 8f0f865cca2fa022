//! How much work may rest on signatures that are not yet checked.
//!
//! A bad signature wastes its batch's sum, and all that ran only because it was taken for valid. So
//! such work needs credit, only valid signatures earn credit, and a failed batch forfeits all of
//! it. Whatever a sender builds, the waste is thus at most 0.4 of the checks that one by one makes
//! too, plus what batches have saved. In a valid block, each batch is about twice the last.
//!
//! Work is counted in gas. These figures steer the batches, and change no result.

use crate::consensus::gas;

/// The time of a single check, and bounds on its parts that hold on each of the curve's backends.
const CHECK: u64 = gas::SIGNATURE;
/// Decompressing R and the key, which single and batched checks both do.
const POINTS: u64 = CHECK * 30 / 100;
/// A signature's terms in a batch's sum.
const TERMS: u64 = CHECK * 35 / 100;
/// The doublings of a batch's sum, whatever its size.
const DOUBLINGS: u64 = CHECK * 80 / 100;
/// What may be wasted for each valid signature.
const ALLOWANCE: u64 = CHECK * 40 / 100;
/// Starting a run and keeping its result, for which no gas is charged.
const RUN: u64 = CHECK / 100;
/// No script takes more than this many times as long as its gas says.
const SLOWEST_GAS: u64 = 2;

/// Fewer signatures than this are quicker one by one.
pub(super) const SMALLEST_BATCH: usize = 3;

#[derive(Default)]
pub(super) struct Credit {
    earned: u64,
    /// The work that a bad signature among those put off could make vain.
    staked: u64,
}

impl Credit {
    pub(super) fn stake_run(&mut self) {
        self.stake(RUN);
    }

    pub(super) fn stake_gas(&mut self, gas: u64) {
        self.stake(gas.saturating_mul(SLOWEST_GAS));
    }

    pub(super) fn stake_single_check(&mut self) {
        self.stake(CHECK);
    }

    pub(super) fn stake_batched_check(&mut self) {
        self.stake(POINTS + TERMS);
    }

    /// The gas that can still be staked, with enough set aside for one more signature and the sum.
    pub(super) fn spare_gas(&self) -> u64 {
        self.earned
            .saturating_sub(self.staked)
            .saturating_sub(CHECK + DOUBLINGS)
            / SLOWEST_GAS
    }

    /// The most signatures whose sum the credit covers.
    pub(super) fn largest_batch(&self) -> usize {
        usize::try_from(self.earned.saturating_sub(DOUBLINGS) / TERMS).unwrap_or(usize::MAX)
    }

    /// Takes note of `count` valid signatures, checked alone if that is 1 and else as a batch.
    pub(super) fn earn(&mut self, count: usize) {
        let saved = (count as u64 * (CHECK - POINTS - TERMS)).saturating_sub(DOUBLINGS);
        self.earned = self.earned.saturating_add(count as u64 * ALLOWANCE + saved);
    }

    pub(super) fn forfeit(&mut self) {
        self.earned = 0;
    }

    pub(super) fn release_stake(&mut self) {
        self.staked = 0;
    }

    fn stake(&mut self, work: u64) {
        self.staked = self.staked.saturating_add(work);
    }
}
