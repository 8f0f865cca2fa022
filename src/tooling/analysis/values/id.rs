//! The name of a term.

/// A term's operands have lower ids than it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    /// The empty list, which also fills unused operands.
    pub(crate) const NIL: Self = Self(0);
    /// How many values the witness leaves.
    pub(crate) const WITNESS_COUNT: Self = Self(1);

    pub(super) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place in the table of terms.
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}
