//! One thread's signature checks: from the cache, at once, or deferred to a batch.
//!
//! Under `strict_signatures` an invalid signature always rejects its spend, so a script may go on
//! as if a signature were valid. If it is, the run was the true one. If it is not, the true run
//! ended at that signature, and the rejection that was noted there replaces the run's result.
//!
//! All of this rests on a batch passing only if each of its signatures would pass a single check.
//! That is a scheme's duty. The built-in ones check a sum of the same equations, each times a weight
//! that no sender can choose (`crypto/weights.rs`), so errors cannot be made to cancel. For Ed25519
//! both checks also multiply by the cofactor, as ZIP-215 says: without that, an error of small order
//! would fail a single check, yet vanish from the sum under one weight in eight.
//!
//! The other way round needs no trust, as a batch that fails is checked again singly. It is never
//! split into smaller batches, so no signature costs more than its part of one batch and one single
//! check.

use alloc::vec::Vec;

use super::{
    batch::{Batch, Origin},
    cutoff::Cutoff,
    fingerprint::Fingerprint,
    settings::{Goal, Settings},
};
use crate::consensus::{
    crypto::{Scheme, Signed},
    error::Rejection,
    policy::Policy,
    vm::deferral::{Abandoned, SignatureChecker},
};

/// Gas pays for the length of the data, but not for that of a signature or key. A longer pair than
/// this, which only a scheme without fixed sizes lets through, is neither copied nor hashed here.
const MAX_SIGNATURE_AND_KEY_BYTES: usize = 8 << 10;
/// Longer data is checked at once. Hashing it takes most of the time, which no batch saves. And
/// after a failed batch, every scheme but Ed25519 would hash it again.
const MAX_DEFERRED_DATA_BYTES: usize = 4 << 10;

/// A spend's first deferred signature that has proved invalid.
pub(super) struct BadSignature {
    pub(super) spend: usize,
    pub(super) rejection: Rejection,
}

pub(super) struct Checker<'a> {
    settings: Settings<'a>,
    goal: Goal,
    cutoff: &'a Cutoff,
    /// The index of the spend that is running. A thread takes its spends in rising order.
    running: usize,
    batch: Batch,
    /// The scheme of every signature in the batch.
    batch_scheme: Scheme,
    /// Those that are not yet handed in, in the order of their spends.
    bad_signatures: Vec<BadSignature>,
    /// The last spend in which one was found, be it handed in or not. Signatures are checked in the
    /// order of their spends, so no earlier spend has any left to check.
    last_bad_spend: Option<usize>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(settings: Settings<'a>, goal: Goal, cutoff: &'a Cutoff) -> Self {
        Self {
            settings,
            goal,
            cutoff,
            running: 0,
            batch: Batch::default(),
            batch_scheme: Scheme::default(),
            bad_signatures: Vec::new(),
            last_bad_spend: None,
        }
    }

    pub(super) fn start_spend(&mut self, index: usize) {
        self.running = index;
    }

    pub(super) fn deferred_count(&self) -> usize {
        self.batch.origins().len()
    }

    pub(super) fn take_bad_signatures(&mut self) -> impl Iterator<Item = BadSignature> {
        self.bad_signatures.drain(..)
    }

    /// Checks the deferred signatures of every spend that is still wanted, and empties the batch.
    pub(super) fn check_deferred(&mut self) {
        let origins = self.batch.origins();
        // Another thread may lower the cutoff meanwhile. It never rises, so whatever this leaves
        // out stays unwanted.
        let wanted = origins.partition_point(|origin| self.cutoff.wants(origin.spend));
        let signatures: Vec<Signed<'_>> = self.batch.signatures().take(wanted).collect();
        let checked = self.batch_scheme.check_batch(&signatures);

        for (place, origin) in origins[..wanted].iter().enumerate() {
            if !self.is_live(origin.spend) {
                continue;
            }
            // Either the batch has passed, and so would each single check, or this makes one.
            if checked.is_valid(place) {
                self.remember(origin.cache_entry);
                continue;
            }
            self.last_bad_spend = Some(origin.spend);
            self.bad_signatures.push(BadSignature {
                spend: origin.spend,
                rejection: origin.if_invalid,
            });
            if self.goal.stops_at_a_refusal() {
                self.cutoff.stop_after(origin.spend);
            }
        }
        self.batch.clear();
    }

    fn may_defer(&self, signed: Signed<'_>, policy: &Policy) -> bool {
        // Under a lenient policy the script goes on with the answer, so it needs the true one.
        policy.strict_signatures
            && self.settings.batching
            && policy.scheme.has_batch_method()
            && signed.data.len() <= MAX_DEFERRED_DATA_BYTES
    }

    fn defer(&mut self, signed: Signed<'_>, scheme: Scheme, origin: Origin) {
        // A batch holds one scheme. Spends that change scheme by turns so get single checks.
        if scheme != self.batch_scheme {
            self.check_deferred();
            self.batch_scheme = scheme;
        }
        self.batch.push(signed, origin);
        if self.batch.is_full() {
            self.check_deferred();
        }
    }

    /// Only a signature that has proved valid gets here, so a panic cannot leave a wrong entry.
    fn remember(&self, valid: Option<Fingerprint>) {
        if let (Some(cache), Some(fingerprint)) = (self.settings.cache, valid) {
            cache.insert(&fingerprint);
        }
    }

    /// Whether single checks could still come to this point of `spend`: none of its signatures has
    /// proved bad, and the block is not known to be refused before it.
    fn is_live(&self, spend: usize) -> bool {
        self.last_bad_spend != Some(spend) && self.cutoff.wants(spend)
    }

    /// True for a signature that is valid, and for one that is deferred.
    fn check_or_defer(
        &mut self,
        signed: Signed<'_>,
        policy: &Policy,
        if_invalid: Rejection,
    ) -> bool {
        let scheme = policy.scheme;
        let check_now = || scheme.verify(signed.signature, signed.data, signed.key);
        if !scheme.has_right_sizes(signed) {
            return false;
        }
        if signed.signature.len() + signed.key.len() > MAX_SIGNATURE_AND_KEY_BYTES {
            return check_now();
        }

        let mut cache_entry = None;
        if let Some(cache) = self.settings.cache {
            // This hashes the data once more, within the price that the run has paid for it.
            let fingerprint = Fingerprint::new(signed, policy);
            if cache.contains(&fingerprint) {
                return true;
            }
            if self.settings.fills_cache {
                cache_entry = Some(fingerprint);
            }
        }

        if self.may_defer(signed, policy) {
            let origin = Origin {
                spend: self.running,
                if_invalid,
                cache_entry,
            };
            self.defer(signed, scheme, origin);
            return true;
        }
        let is_valid = check_now();
        if is_valid {
            self.remember(cache_entry);
        }
        is_valid
    }
}

impl SignatureChecker for Checker<'_> {
    fn check(
        &mut self,
        signed: Signed<'_>,
        policy: &Policy,
        if_invalid: Rejection,
    ) -> Result<bool, Abandoned> {
        if !self.is_live(self.running) {
            return Err(Abandoned);
        }
        Ok(self.check_or_defer(signed, policy, if_invalid))
    }

    fn confirm_deferred(&mut self) -> Result<(), Abandoned> {
        // A host function is about to run, and its effects cannot be taken back. Single checks would
        // not get this far after a bad signature of this spend, which would be last in the batch.
        // Nor would they after one of an earlier spend, if a refusal ends the block. Any other
        // signature has no bearing on this run, and can wait for a fuller batch.
        let last = self.batch.origins().last();
        if last.is_some_and(|last| last.spend == self.running || self.goal.stops_at_a_refusal()) {
            self.check_deferred();
        }
        if !self.is_live(self.running) {
            return Err(Abandoned);
        }
        Ok(())
    }
}
