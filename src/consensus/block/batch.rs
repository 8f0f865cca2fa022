//! Copies of the signatures that one thread has deferred.

use alloc::vec::Vec;

use super::fingerprint::Fingerprint;
use crate::consensus::{crypto::Signed, error::Rejection};

/// A larger batch saves little more time, and takes more memory.
const MAX_SIGNATURES: usize = 2048;
/// A batch of long signatures or data is full sooner.
const MAX_BYTES: usize = 1 << 20;

/// Where a deferred signature comes from, and what to do once it is checked.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The index of its spend.
    pub(super) spend: usize,
    /// What a single check would have made of the spend, had it found the signature invalid.
    pub(super) if_invalid: Rejection,
    /// What to put in the cache, if anything, should it prove valid.
    pub(super) cache_entry: Option<Fingerprint>,
}

/// Signatures in the order in which single checks would meet them.
#[derive(Default)]
pub(super) struct Batch {
    origins: Vec<Origin>,
    /// The lengths of each signature, its data and its key.
    lengths: Vec<[usize; 3]>,
    /// All of those, one after another.
    bytes: Vec<u8>,
}

impl Batch {
    pub(super) fn push(&mut self, signed: Signed<'_>, origin: Origin) {
        let parts = [signed.signature, signed.data, signed.key];
        for part in parts {
            self.bytes.extend_from_slice(part);
        }
        self.lengths.push(parts.map(<[u8]>::len));
        self.origins.push(origin);
    }

    pub(super) fn is_full(&self) -> bool {
        self.origins.len() >= MAX_SIGNATURES || self.bytes.len() >= MAX_BYTES
    }

    pub(super) fn origins(&self) -> &[Origin] {
        &self.origins
    }

    pub(super) fn signatures(&self) -> impl Iterator<Item = Signed<'_>> {
        let mut rest = self.bytes.as_slice();
        self.lengths.iter().map(move |lengths| {
            let [signature, data, key] = lengths.map(|length| {
                let part;
                (part, rest) = rest.split_at(length);
                part
            });
            Signed::new(signature, data, key)
        })
    }

    pub(super) fn clear(&mut self) {
        self.origins.clear();
        self.lengths.clear();
        self.bytes.clear();
    }
}
