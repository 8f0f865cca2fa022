//! The limit on the analysis's own time and memory.

use std::cell::Cell;

/// What following one instruction takes. Copying or keeping about 16 bytes takes one unit.
pub(super) const STEP: usize = 4;
/// What an entry in a map or in the table of terms takes.
pub(super) const ENTRY: usize = 4;
/// What one check may spend in all.
pub(super) const ALLOWANCE: usize = 1_000_000 * STEP;

/// Work is counted and never timed, so a report is the same on every machine.
pub(super) struct Effort {
    spent: Cell<usize>,
    limit: usize,
}

impl Effort {
    pub(super) fn up_to(limit: usize) -> Self {
        Self {
            spent: Cell::new(0),
            limit,
        }
    }

    pub(super) fn spend(&self, units: usize) {
        self.spent.set(self.spent.get().saturating_add(units));
    }

    pub(super) fn is_spent(&self) -> bool {
        self.spent.get() > self.limit
    }

    pub(super) fn left(&self) -> usize {
        self.limit.saturating_sub(self.spent.get())
    }

    pub(super) fn sixteenths_spent(&self) -> usize {
        self.spent.get() / (self.limit / 16 + 1)
    }
}
