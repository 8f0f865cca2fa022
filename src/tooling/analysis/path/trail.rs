//! How a path came to where it is.

use crate::tooling::analysis::{
    code::Place,
    findings::{Event, Findings, Mark, Point, Use},
};

#[derive(Clone, Copy, Default)]
pub(crate) struct Trail {
    point: Point,
    /// The marks of all that has had a say in its course.
    relied_on: Mark,
    /// The mark of a condition that has only selected the next literal.
    lent: Mark,
    last_choice: Option<Place>,
    is_merged: bool,
}

impl Trail {
    pub(crate) fn point(&self) -> Point {
        self.point
    }

    pub(crate) fn record(&mut self, findings: &mut Findings, event: Event) {
        self.point = findings.history.after(self.point, event);
    }

    pub(crate) fn relied_on(&self) -> Mark {
        self.relied_on
    }

    pub(crate) fn rely_on(&mut self, findings: &mut Findings, mark: Mark, how: Use) {
        findings.marks.note_use(mark, how);
        self.relied_on = findings.marks.union(self.relied_on, mark);
    }

    pub(crate) fn lend(&mut self, mark: Mark) {
        self.lent = mark;
    }

    pub(crate) fn take_lent(&mut self) -> Mark {
        std::mem::take(&mut self.lent)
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

    /// `least_gas` is what each of the two paths has paid.
    pub(super) fn merge(&mut self, other: &Self, least_gas: [u64; 2], findings: &mut Findings) {
        self.point = findings
            .history
            .merge([(self.point, least_gas[0]), (other.point, least_gas[1])]);
        self.relied_on = findings.marks.union(self.relied_on, other.relied_on);
        self.lent = findings.marks.union(self.lent, other.lent);
        self.is_merged = true;
    }
}
