//! How a path came to where it is.

use crate::tooling::analysis::{code::Place, findings::Marks};

#[derive(Clone, Copy, Default)]
pub(crate) struct Trail {
    marks: Marks,
    last_choice: Option<Place>,
    is_merged: bool,
}

impl Trail {
    pub(crate) fn marks(&self) -> Marks {
        self.marks
    }

    pub(crate) fn note_mark(&mut self, mark: Marks) {
        self.marks |= mark;
    }

    pub(crate) fn last_choice(&self) -> Option<Place> {
        self.last_choice
    }

    pub(crate) fn note_choice(&mut self, place: Place) {
        self.last_choice = Some(place);
    }

    /// A merged path may stand for runs that cannot happen.
    pub(crate) fn is_merged(&self) -> bool {
        self.is_merged
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.marks |= other.marks;
        self.is_merged = true;
    }
}
