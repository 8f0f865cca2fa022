//! The calls that check a block.

use alloc::vec::Vec;
use core::{fmt::Debug, panic::RefUnwindSafe};

use super::{
    ledger::{Horizon, Ledger},
    spend::Spend,
    verdict::BlockVerdict,
    worker::work,
};
use crate::consensus::{
    context::Context, crypto::ed25519::Fingerprint, error::NodeFailure, vm::Verdict,
};

/// Signatures that are known to be valid. Its one implementation needs `std`.
pub(super) trait KnownValid: Debug + Sync + RefUnwindSafe {
    fn contains(&self, fingerprint: &Fingerprint) -> bool;
    fn insert(&self, fingerprint: &Fingerprint);
}

/// Checks many spends in one call. No setting changes a result.
///
/// A script may go on for a while after a signature that proves bad, and ask its context for facts
/// that a single check would not. It runs only once, and calls no host function after one.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Verifier<'a> {
    pub(super) batching: bool,
    pub(super) cache: Option<&'a dyn KnownValid>,
    pub(super) fills_cache: bool,
}

impl Default for Verifier<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Verifier<'_> {
    /// A verifier that batches signatures, and has no cache.
    pub const fn new() -> Self {
        Self {
            batching: true,
            cache: None,
            fills_cache: false,
        }
    }

    /// Whether Ed25519 signatures under a strict policy are put off and checked together.
    pub const fn batching(self, batching: bool) -> Self {
        Self { batching, ..self }
    }

    /// Gives each spend's result, in order: just what [`verify`](crate::verify) gives for it.
    #[must_use]
    pub fn verify_each<C: Context>(
        &self,
        spends: &[Spend<'_, C>],
    ) -> Vec<Result<Verdict, NodeFailure>> {
        self.on_this_thread(spends, &Horizon::every_spend())
            .into_results()
    }

    /// Goes through the spends as if in order, and stops at the first that is rejected, or that
    /// takes the sum of their gas past `gas_limit`.
    ///
    /// The limit is applied after each spend, which runs on its own policy's `max_gas`.
    ///
    /// # Errors
    /// The node has failed on a spend, and none before it refuses the block. This is no verdict.
    pub fn verify_block<C: Context>(
        &self,
        spends: &[Spend<'_, C>],
        gas_limit: Option<u64>,
    ) -> Result<BlockVerdict, NodeFailure> {
        let horizon = Horizon::first_refusal(gas_limit);
        self.on_this_thread(spends, &horizon).into_verdict(&horizon)
    }

    fn on_this_thread<C: Context>(&self, spends: &[Spend<'_, C>], horizon: &Horizon) -> Ledger {
        let mut ledger = Ledger::new(spends.len(), 1);
        work(*self, spends, horizon, |share, faults| {
            ledger.exchange(share, faults)
        });
        ledger
    }
}

#[cfg(feature = "std")]
impl<'a> Verifier<'a> {
    /// Skips the signatures that `cache` holds, and adds none. This suits a block, whose signatures
    /// will not come again.
    pub fn read_cache(self, cache: &'a super::SignatureCache) -> Self {
        Self {
            cache: Some(cache),
            fills_cache: false,
            ..self
        }
    }

    /// Skips the signatures that `cache` holds, and adds those that prove valid. This suits a mempool.
    pub fn fill_cache(self, cache: &'a super::SignatureCache) -> Self {
        Self {
            cache: Some(cache),
            fills_cache: true,
            ..self
        }
    }
}

#[cfg(feature = "threads")]
impl Verifier<'_> {
    /// [`verify_each`](Self::verify_each) on the current rayon pool: the one whose `install` this is
    /// called in, or else the global one.
    #[must_use]
    pub fn par_verify_each<C: Context + Sync>(
        &self,
        spends: &[Spend<'_, C>],
    ) -> Vec<Result<Verdict, NodeFailure>> {
        self.on_the_pool(spends, &Horizon::every_spend())
            .into_results()
    }

    /// [`verify_block`](Self::verify_block) on the current rayon pool. The verdict is the same, but
    /// spends after the one that it names may have run, with their host functions.
    ///
    /// # Errors
    /// As for [`verify_block`](Self::verify_block).
    pub fn par_verify_block<C: Context + Sync>(
        &self,
        spends: &[Spend<'_, C>],
        gas_limit: Option<u64>,
    ) -> Result<BlockVerdict, NodeFailure> {
        let horizon = Horizon::first_refusal(gas_limit);
        self.on_the_pool(spends, &horizon).into_verdict(&horizon)
    }

    fn on_the_pool<C: Context + Sync>(&self, spends: &[Spend<'_, C>], horizon: &Horizon) -> Ledger {
        use std::sync::{Mutex, PoisonError};

        let threads = rayon::current_num_threads().min(spends.len()).max(1);
        // No embedder's code runs under this lock.
        let ledger = Mutex::new(Ledger::new(spends.len(), threads));
        let take_part = || {
            work(*self, spends, horizon, |share, faults| {
                ledger
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .exchange(share, faults);
            });
        };
        rayon::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(|_| take_part());
            }
            take_part();
        });
        ledger.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
