//! What the tuned path may spend.
//!
//! Time is counted as *work*, in units of about one processor cycle. The
//! count is the same on every run of a script, so tests need no clock. Each
//! figure below is set against the tuned path: its own costs are high
//! estimates, and what it saves is the least that the step function takes.
//!
//! The budget earns one unit for each instruction that the step function
//! runs, and is credited with what translated code saves. Everything else is
//! paid from it, and it is never overdrawn. Therefore
//!
//! ```text
//! work spent - work saved <= instructions stepped <= gas used / cheapest price
//! ```
//!
//! A step earns 1 and takes at least [`CHEAPEST_STEP`], which is 6. So by this
//! count a run takes at most a sixth longer than on the step function alone,
//! whatever the script does and whenever it changes its ways. The budget earns
//! by instructions and not by gas, because some instructions take almost no
//! time for their gas.

use crate::consensus::opcode::Opcode;

/// The work of each thing that the tuned path does, but for operations, which
/// have theirs in `Operation::work`.
pub(super) mod work {
    /// Allocating and freeing an empty translation.
    pub(in super::super) const SET_UP: u64 = 2_000;
    /// Looking for translated code, entering it, and leaving it.
    pub(in super::super) const VISIT: u64 = 200;
    /// Putting one entry of a snapshot back in the machine.
    pub(in super::super) const RESTORE: u64 = 12;
    /// Starting the executor, which is done again after each slice.
    pub(in super::super) const SLICE: u64 = 40;
    /// Translating one instruction, apart from what it adds.
    pub(in super::super) const TRANSLATE: u64 = 300;
    /// Adding an operation, and sealing it later.
    pub(in super::super) const ADD_OPERATION: u64 = 300;
    /// Adding an exit, and freeing it in the end.
    pub(in super::super) const ADD_EXIT: u64 = 600;
    /// Choosing a version of a head, or adding one.
    pub(in super::super) const JOIN: u64 = 1_500;
}

/// The least work that the step function does for any instruction.
const CHEAPEST_STEP: u16 = 6;
/// The most that one instruction [saves](saved_by_translating).
pub(super) const MOST_SAVED: u16 = 4 * CHEAPEST_STEP;

/// The least work that the step function does for `opcode`, and so the work
/// that is saved each time it runs in translated form.
pub(super) fn saved_by_translating(opcode: Opcode) -> u16 {
    match opcode {
        // A call searches for its function, and all three count a reference.
        Opcode::Call => MOST_SAVED,
        Opcode::Binary | Opcode::Recurse => 2 * CHEAPEST_STEP,
        _ => CHEAPEST_STEP,
    }
}

/// More than is ever spent between two looks at the budget. The most is spent
/// on translating an instruction that ends a trace, and spills a full
/// snapshot: `translator::limits` adds that up. A visit and a slice come to less
/// than half of it.
pub(super) const FLOOR: i64 = 28_000;
/// What must be there, above the floor, before a trace is begun. With less it
/// would not get far enough to pay for its entry.
const TRACE_ALLOWANCE: i64 = 16_000;
/// Savings above this lapse. Otherwise a long gain could pay for a long loss,
/// and the bound would hold for the whole run but not for each part of it.
const CEILING: i64 = 200_000;

/// The steps of a run before the tuned path can afford to start.
pub(super) const FIRST_WAIT: u64 = (FLOOR + TRACE_ALLOWANCE) as u64 + work::SET_UP + work::VISIT;

pub(super) struct Budget {
    balance: i64,
    /// All the work spent, less all the work saved.
    extra_work: i64,
    is_enforced: bool,
}

impl Budget {
    pub(super) fn enforced() -> Self {
        Self {
            // The first steps pay for this before anything else is spent.
            balance: -(work::SET_UP as i64),
            extra_work: work::SET_UP as i64,
            is_enforced: true,
        }
    }

    /// A budget that keeps count, but allows everything.
    pub(super) fn unlimited() -> Self {
        Self {
            is_enforced: false,
            ..Self::enforced()
        }
    }

    pub(super) fn extra_work(&self) -> i64 {
        self.extra_work
    }

    /// Takes in the share of `steps` instructions of the step function.
    pub(super) fn earn(&mut self, steps: u64) {
        self.balance = self.balance.saturating_add_unsigned(steps).min(CEILING);
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.account(work, 0);
    }

    /// Pays for `work` that has spared the step function the work `saved`.
    #[inline]
    pub(super) fn account(&mut self, work: u64, saved: u64) {
        // Both are of one slice or one instruction, and so far below 2^63.
        let loss = work as i64 - saved as i64;
        self.extra_work = self.extra_work.saturating_add(loss);
        self.balance = self.balance.saturating_sub(loss).min(CEILING);
        debug_assert!(self.balance >= 0 || !self.is_enforced, "overdrawn");
    }

    /// Whether it covers one more visit, slice or translated instruction.
    #[inline]
    pub(super) fn can_go_on(&self) -> bool {
        self.balance >= FLOOR || !self.is_enforced
    }

    pub(super) fn can_begin_trace(&self) -> bool {
        self.balance >= FLOOR + TRACE_ALLOWANCE || !self.is_enforced
    }

    /// Whether it holds all that it can, which takes gains or a long wait.
    pub(super) fn is_full(&self) -> bool {
        self.balance == CEILING
    }

    /// The steps that it takes to earn enough to [go on](Self::can_go_on).
    pub(super) fn shortfall(&self) -> u64 {
        FLOOR.saturating_sub(self.balance).try_into().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_wait_earns_the_first_trace() {
        let mut budget = Budget::enforced();
        budget.earn(FIRST_WAIT - 1);
        budget.spend(work::VISIT);
        assert!(budget.can_go_on() && !budget.can_begin_trace());
        budget.earn(1);
        assert!(budget.can_begin_trace());
    }

    #[test]
    fn a_long_gain_does_not_pay_for_a_long_loss() {
        let mut budget = Budget::enforced();
        budget.account(0, 1_000_000_000);
        let mut lost = 0;
        while budget.can_go_on() {
            budget.spend(1_000);
            lost += 1_000;
        }
        assert!(lost <= CEILING);
        budget.earn(budget.shortfall());
        assert!(budget.can_go_on());
    }
}
