//! The signatures that a path takes to be valid.

use std::collections::BTreeSet;

use crate::tooling::analysis::{code::Place, findings::Mark, values::TermId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Signature {
    /// Of the `verify_sig`.
    pub(crate) place: Place,
    pub(crate) data: TermId,
    pub(crate) key: TermId,
    /// Of its flag.
    pub(crate) mark: Mark,
}

#[derive(Clone, Default)]
pub(crate) struct Signatures {
    /// On any of the paths that were merged.
    valid: BTreeSet<Signature>,
    /// The witness's values that were checked as signatures, valid or not.
    checked: BTreeSet<TermId>,
    least_bytes: u64,
}

impl Signatures {
    pub(crate) fn is_empty(&self) -> bool {
        self.valid.is_empty()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &Signature> {
        self.valid.iter()
    }

    pub(crate) fn insert(&mut self, signature: Signature) {
        self.valid.insert(signature);
    }

    /// Counts the `bytes` that a value takes in the witness, and gives whether it is new. Merging
    /// forgets which signatures are there, but not what they take together.
    pub(crate) fn count(&mut self, value: TermId, bytes: u64) -> bool {
        let is_new = self.checked.insert(value);
        self.least_bytes += if is_new { bytes } else { 0 };
        is_new
    }

    pub(crate) fn has_counted(&self, value: TermId) -> bool {
        self.checked.contains(&value)
    }

    /// Of the values that were counted.
    pub(crate) fn least_bytes(&self) -> u64 {
        self.least_bytes
    }

    pub(super) fn entries(&self) -> usize {
        self.valid.len() + self.checked.len() / 8
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.valid.extend(&other.valid);
        self.checked.extend(&other.checked);
        self.least_bytes = self.least_bytes.min(other.least_bytes);
    }
}
