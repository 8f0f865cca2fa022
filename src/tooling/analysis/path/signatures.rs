//! The signatures that a path takes to be valid.

use std::collections::BTreeSet;

use crate::tooling::analysis::{code::Place, values::TermId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Signature {
    pub(crate) place: Place,
    pub(crate) signature: TermId,
    pub(crate) data: TermId,
    pub(crate) key: TermId,
}

#[derive(Clone, Default)]
pub(crate) struct Signatures {
    valid: BTreeSet<Signature>,
    least_bytes: u64,
}

impl Signatures {
    pub(crate) fn is_empty(&self) -> bool {
        self.valid.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Signature> {
        self.valid.iter()
    }

    pub(crate) fn has(&self, signature: TermId) -> bool {
        self.iter().any(|valid| valid.signature == signature)
    }

    pub(crate) fn insert(&mut self, signature: Signature) {
        self.valid.insert(signature);
    }

    /// The least that they take in the witness. Merging forgets which are there, but not this.
    pub(crate) fn least_bytes(&self) -> u64 {
        self.least_bytes
    }

    pub(crate) fn count_bytes(&mut self, bytes: u64) {
        self.least_bytes += bytes;
    }

    pub(super) fn entries(&self) -> usize {
        self.valid.len()
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.valid.extend(&other.valid);
        self.least_bytes = self.least_bytes.min(other.least_bytes);
    }
}
