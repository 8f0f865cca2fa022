//! Signatures that have proved valid.

use std::{
    fmt,
    hash::{BuildHasher, RandomState},
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::fingerprint::{Fingerprint, ValidSignatures};

/// The most entries that a look-up compares.
const WAYS: usize = 16;
const MAX_CAPACITY: usize = 1 << 24;

/// In this order, the count mostly shares a cache line with the newest entry.
#[derive(Default)]
#[repr(C)]
struct Bucket {
    filled: usize,
    /// The newest is first.
    fingerprints: [Fingerprint; WAYS],
}

impl Bucket {
    fn entries(&self) -> &[Fingerprint] {
        &self.fingerprints[..self.filled]
    }
}

/// Remembers valid signatures, so that a block need not check again what the mempool has.
/// Threads share it by reference. It holds no verdicts: scripts always run. An entry counts only
/// under the scheme and the version of the rules that proved it.
///
/// Its memory is fixed, and each use takes a bounded time. New entries push out old ones, and a
/// sender cannot aim at any, since a secret of this cache decides where each goes.
///
/// ```
/// use tollscript::block::{SignatureCache, Verifier};
///
/// let cache = SignatureCache::new(100_000);
/// let for_the_mempool = Verifier::new().fill_cache(&cache);
/// let for_blocks = Verifier::new().read_cache(&cache);
/// assert!(cache.is_empty());
/// ```
pub struct SignatureCache {
    buckets: Box<[Mutex<Bucket>]>,
    placement: RandomState,
}

impl SignatureCache {
    /// A cache that keeps nearly all (over 99%) of the last `capacity` signatures, and at most
    /// twice as many. It takes 66 bytes for each. `capacity` is rounded up to a multiple of 8, and
    /// is at least 8 and at most 2^24.
    pub fn new(capacity: usize) -> Self {
        // With buckets that are half full on average, few overflow.
        let count = capacity.clamp(1, MAX_CAPACITY).div_ceil(WAYS / 2);
        Self {
            buckets: (0..count).map(|_| Mutex::default()).collect(),
            placement: RandomState::new(),
        }
    }

    /// How many signatures it holds. This walks the whole cache.
    pub fn len(&self) -> usize {
        self.buckets.iter().map(|bucket| lock(bucket).filled).sum()
    }

    /// Whether it holds no signature.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn bucket_of(&self, fingerprint: &Fingerprint) -> MutexGuard<'_, Bucket> {
        let place = self.placement.hash_one(fingerprint) % self.buckets.len() as u64;
        lock(&self.buckets[place as usize])
    }
}

/// Whatever a panic might leave in a bucket is still a valid signature, so poison is ignored.
fn lock(bucket: &Mutex<Bucket>) -> MutexGuard<'_, Bucket> {
    bucket.lock().unwrap_or_else(PoisonError::into_inner)
}

impl ValidSignatures for SignatureCache {
    fn contains(&self, fingerprint: &Fingerprint) -> bool {
        self.bucket_of(fingerprint).entries().contains(fingerprint)
    }

    fn insert(&self, fingerprint: &Fingerprint) {
        let mut bucket = self.bucket_of(fingerprint);
        if !bucket.entries().contains(fingerprint) {
            // The oldest entry of a full bucket falls off the end.
            bucket.fingerprints.copy_within(..WAYS - 1, 1);
            bucket.fingerprints[0] = *fingerprint;
            bucket.filled = WAYS.min(bucket.filled + 1);
        }
    }
}

impl fmt::Debug for SignatureCache {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("SignatureCache")
            .field("capacity", &(self.buckets.len() * WAYS / 2))
            .finish_non_exhaustive()
    }
}
