//! What a path has done that is safe only if it shows more, before or after.
//!
//! A doubt is raised where the instruction stands, and becomes a finding if it is still open when
//! the path accepts by relying on that instruction's result. Paths that are merged first close what
//! each can, and then keep the doubts of both. So merging may add a finding, and cannot remove one.

use std::collections::BTreeSet;

use super::signatures::Signature;
use crate::tooling::analysis::{
    findings::{ComparisonSite, Mark},
    reasoning::Wrap,
    values::TermId,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    /// Is its key pinned, and can its owner alone sign for it?
    Key(Signature),
    /// Does its data cover `tx_hash`?
    Coverage(Signature),
    /// Do the keys of the earlier and the later differ?
    Distinctness(Signature, Signature),
    /// Does this value, which is hashed or signed, read in only one way?
    Join(TermId, Mark),
    /// Does this result of int arithmetic fit an int?
    Wrap(TermId, Mark),
    /// Arithmetic on this path's constants has wrapped. Nothing closes this one.
    Wrapped(Wrap, Mark),
    /// Do these two, which are compared, have one size?
    Sizes(ComparisonSite, TermId, TermId),
}

#[derive(Clone, Default)]
pub(crate) struct Doubts(BTreeSet<Doubt>);

impl Doubts {
    pub(crate) fn raise(&mut self, doubt: Doubt) {
        self.0.insert(doubt);
    }

    pub(crate) fn close_where(&mut self, mut is_answered: impl FnMut(Doubt) -> bool) {
        self.0.retain(|doubt| !is_answered(*doubt));
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = Doubt> {
        self.0.iter().copied()
    }

    pub(super) fn entries(&self) -> usize {
        self.0.len()
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.0.extend(&other.0);
    }
}
