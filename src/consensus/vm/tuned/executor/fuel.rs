//! The three counts that each jump must keep: gas, work, and work saved.
//!
//! They share one word, so that a jump adds to all three, and tests all three
//! against their limits, in two instructions of the processor.
//!
//! ```text
//! bits     63   62..32    31   30..16    15   14..0
//!         over    gas    over   saved   over   work
//! ```
//!
//! Each count starts as far below its `over` bit as its limit allows. The next
//! jump ends the slice once such a bit is set, and all that is added on the way
//! from one jump to the next is less than that bit. So no count carries into
//! another.

use crate::consensus::vm::tuned::pending::Pending;

const SAVED_SHIFT: u32 = 16;
const GAS_SHIFT: u32 = 32;
const WORK_OVER: u64 = 1 << 15;
const SAVED_OVER: u64 = 1 << 15;
const GAS_OVER: u64 = 1 << 31;

/// The most work that a slice starts another trace after. It is less wherever
/// each operation may take a frame of the native stack.
const SLICE_WORK: u64 = if cfg!(all(
    not(debug_assertions),
    any(target_arch = "x86_64", target_arch = "aarch64")
)) {
    4_000
} else {
    200
};
const WORK_AT_START: u64 = WORK_OVER - 1 - SLICE_WORK;

const fn pack(gas: u64, saved: u64, work: u64) -> u64 {
    (gas << GAS_SHIFT) | (saved << SAVED_SHIFT) | work
}

/// What a trace adds to the counts.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost(u64);

impl Cost {
    pub(super) fn of(pending: &Pending) -> Self {
        let (gas, saved, work) = (pending.gas(), pending.saved(), pending.work());
        // The translator bounds the length of a trace far below this.
        debug_assert!(gas < GAS_OVER && saved < SAVED_OVER && work < WORK_OVER);
        Self(pack(gas, saved, work))
    }
}

/// The counts of one slice.
#[derive(Clone, Copy)]
pub(super) struct Fuel(u64);

impl Fuel {
    /// It allows no gas, until [`allow_gas`](Self::allow_gas).
    pub(super) const NEW: Self = Self(pack(GAS_OVER - 1, 0, WORK_AT_START));

    /// Starts the count of gas again, with a limit of at most `gas`. Gives the
    /// value that the count starts from.
    #[inline(always)]
    pub(super) fn allow_gas(&mut self, gas: u64) -> u64 {
        let start = (GAS_OVER - 1).saturating_sub(gas);
        self.0 = pack(start, 0, 0) | u64::from(self.0 as u32);
        start
    }

    #[inline(always)]
    pub(super) fn burn(&mut self, cost: Cost) {
        self.0 += cost.0;
    }

    /// Whether any count has passed its limit.
    #[inline(always)]
    pub(super) fn is_used_up(self) -> bool {
        self.0 & pack(GAS_OVER, SAVED_OVER, WORK_OVER) != 0
    }

    /// The gas counted since `allow_gas` gave `start`.
    #[inline(always)]
    pub(super) fn gas_since(self, start: u64) -> u64 {
        (self.0 >> GAS_SHIFT) - start
    }

    pub(super) fn saved(self) -> u64 {
        ((self.0 >> SAVED_SHIFT) as u16).into()
    }

    pub(super) fn work(self) -> u64 {
        u64::from(self.0 as u16) - WORK_AT_START
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_count_may_reach_its_limit_but_not_pass_it() {
        let limits = pack(1_000, SAVED_OVER - 1, SLICE_WORK);
        for one_more in [pack(1, 0, 0), pack(0, 1, 0), pack(0, 0, 1)] {
            let mut fuel = Fuel::NEW;
            fuel.allow_gas(1_000);
            fuel.burn(Cost(limits));
            assert!(!fuel.is_used_up());
            fuel.burn(Cost(one_more));
            assert!(fuel.is_used_up());
        }
    }

    #[test]
    fn the_largest_cost_on_full_counts_carries_nowhere() {
        let mut fuel = Fuel::NEW;
        let start = fuel.allow_gas(u64::MAX);
        fuel.burn(Cost(pack(GAS_OVER - 1, SAVED_OVER - 1, SLICE_WORK)));
        fuel.burn(Cost(pack(GAS_OVER - 1, SAVED_OVER - 1, WORK_OVER - 1)));
        assert_eq!(fuel.gas_since(start), 2 * (GAS_OVER - 1));
        assert_eq!(fuel.saved(), 2 * (SAVED_OVER - 1));
        assert_eq!(fuel.work(), SLICE_WORK + WORK_OVER - 1);
    }
}
