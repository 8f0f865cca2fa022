//! All the operations of a run, in the form that is run.

use alloc::{vec, vec::Vec};

use super::{
    dispatch::{Slice, Threaded, run_slice},
    encoding::{Shortcuts, encode},
};
use crate::consensus::vm::{
    run::Run,
    tuned::{
        operation::{ExitId, Operation, Place},
        pending::Reserve,
        registers::Registers,
    },
};

/// One more entry follows the operations, and does nothing. So each operation
/// has a next, and its handler needs only one check of the length.
pub(in crate::consensus::vm::tuned) struct Code(Vec<Threaded>);

impl Code {
    pub(in crate::consensus::vm::tuned) fn new() -> Self {
        let end_mark = encode(Operation::Nothing, ExitId::default(), Shortcuts::NONE);
        Self(vec![end_mark])
    }

    /// The place of the next operation to be added.
    pub(in crate::consensus::vm::tuned) fn end(&self) -> Place {
        // A translation is full long before 2^16 operations.
        Place((self.0.len() - 1) as u16)
    }

    pub(in crate::consensus::vm::tuned) fn push(&mut self, operation: Threaded) {
        self.0.insert(self.end().0.into(), operation);
    }

    /// Removes the last operation, which must exist.
    pub(in crate::consensus::vm::tuned) fn pop(&mut self) {
        self.0.swap_remove(usize::from(self.end().0) - 1);
    }

    pub(in crate::consensus::vm::tuned) fn replace(&mut self, place: Place, operation: Threaded) {
        self.0[usize::from(place.0)] = operation;
    }

    /// Makes the side exit at `owner` lead to the operations that are added
    /// next. As that is a later place, only a jump can close a loop.
    pub(in crate::consensus::vm::tuned) fn link_side_to_end(&mut self, owner: Place) {
        self.0[usize::from(owner.0)].side_trace = self.end();
    }

    /// Runs a slice from `place`. The `reserve` must fit.
    #[inline]
    pub(in crate::consensus::vm::tuned) fn run_slice(
        &self,
        place: Place,
        run: &mut Run<'_>,
        registers: &mut Registers,
        reserve: Reserve,
    ) -> Slice {
        run_slice(run, &self.0, registers, reserve, place)
    }
}
