//! The limit on the analysis's own time and memory.

use std::cell::Cell;

/// What following one instruction takes. Copying or keeping about 16 bytes takes one unit.
pub(super) const STEP: usize = 4;
/// What an entry in a map or in the table of terms takes.
pub(super) const ENTRY: usize = 4;
const LIMIT: usize = 1_000_000 * STEP;

/// Work is counted and never timed, so a report is the same on every machine.
#[derive(Default)]
pub(super) struct Effort(Cell<usize>);

impl Effort {
    pub(super) fn spend(&self, units: usize) {
        self.0.set(self.0.get().saturating_add(units));
    }

    pub(super) fn is_spent(&self) -> bool {
        self.0.get() > LIMIT
    }
}
