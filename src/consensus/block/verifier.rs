//! The calls that check a block.

use alloc::vec::Vec;

use super::{
    cutoff::Cutoff,
    results::Results,
    settings::{Goal, Settings},
    spend::Spend,
    verdict::BlockVerdict,
    worker::{SharedWork, Worker},
};
use crate::consensus::{context::Context, error::NodeFailure, vm::Verdict};

/// Checks many spends in one call. Batches, threads and the cache change no result.
///
/// A script may go on after a signature that proves bad. It runs only once, and calls no host
/// function after that signature. But:
///
/// - It can use all of its `max_gas`, though its rejection gives the gas until the signature. Take
///   a rejected spend to have cost `max_gas`.
/// - It can ask its context what a single check would not. A context must answer any question
///   without a panic, even one that a signature seems to guard.
///
/// # Panics
/// If a context panics, the call does, with the same payload. Other threads finish the spend or
/// the batch that they are in, and start no other. A cache stays right, and can be used again.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Verifier<'a> {
    settings: Settings<'a>,
}

impl Default for Verifier<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Verifier<'_> {
    /// A verifier that batches signatures, keeps stacks, and has no cache and no gas per spend.
    pub const fn new() -> Self {
        Self {
            settings: Settings {
                batching: true,
                cache: None,
                fills_cache: false,
                gas_per_spend: 0,
                keeps_stacks: true,
            },
        }
    }

    /// Whether signatures under a strict policy are deferred and checked together, where their
    /// scheme has a batch method.
    pub const fn batching(mut self, batching: bool) -> Self {
        self.settings.batching = batching;
        self
    }

    /// Counts `gas` for each spend against a block's limit, beside what its run uses.
    ///
    /// Starting a run takes time that no instruction pays for, so without this a block of tiny
    /// spends is slow for its gas. **It is consensus**, as the limit is. It changes neither a
    /// spend's own `gas_used` nor what [`verify_each`](Self::verify_each) gives.
    pub const fn gas_per_spend(mut self, gas: u64) -> Self {
        self.settings.gas_per_spend = gas;
        self
    }

    /// Whether an accepted spend's outcome has its final stack. Without, the stack is empty and
    /// all else is the same, and a result takes a few dozen bytes whatever the script leaves.
    pub const fn keep_stacks(mut self, keep: bool) -> Self {
        self.settings.keeps_stacks = keep;
        self
    }

    /// Gives each spend's result, in order: just what [`verify`](crate::verify) gives for it.
    #[must_use]
    pub fn verify_each<C: Context>(
        &self,
        spends: &[Spend<'_, C>],
    ) -> Vec<Result<Verdict, NodeFailure>> {
        self.on_this_thread(spends, Goal::EveryResult).into_each()
    }

    /// Goes through the spends as if in order, and stops at the first that is rejected, or that
    /// takes the sum of their gas past `gas_limit`.
    ///
    /// The limit is applied after each spend, which runs on its own `max_gas`. A bad signature
    /// comes to light only when its batch is checked, and later spends run until then. So only
    /// `gas_limit` bounds the time that a refused block takes: give one for untrusted blocks.
    ///
    /// # Errors
    /// The node has failed on a spend, and none before it refuses the block. This is no verdict.
    pub fn verify_block<C: Context>(
        &self,
        spends: &[Spend<'_, C>],
        gas_limit: Option<u64>,
    ) -> Result<BlockVerdict, NodeFailure> {
        let goal = Goal::BlockVerdict { gas_limit };
        self.on_this_thread(spends, goal)
            .into_verdict(goal, self.settings.gas_per_spend)
    }

    fn on_this_thread<C: Context>(&self, spends: &[Spend<'_, C>], goal: Goal) -> Results {
        let cutoff = Cutoff::new();
        let mut shared = SharedWork::new(spends.len(), 1);
        Worker::new(self.settings, goal, &cutoff).run(spends, |worker| shared.exchange(worker));
        shared.into_results()
    }
}

#[cfg(feature = "std")]
impl<'a> Verifier<'a> {
    /// Skips the signatures that `cache` holds, and adds none. This suits a block, whose signatures
    /// will not come again.
    pub fn read_cache(mut self, cache: &'a super::SignatureCache) -> Self {
        self.settings.cache = Some(cache);
        self.settings.fills_cache = false;
        self
    }

    /// Skips the signatures that `cache` holds, and adds those that prove valid. This suits a mempool.
    pub fn fill_cache(mut self, cache: &'a super::SignatureCache) -> Self {
        self.settings.cache = Some(cache);
        self.settings.fills_cache = true;
        self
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
        self.on_the_pool(spends, Goal::EveryResult).into_each()
    }

    /// [`verify_block`](Self::verify_block) on the current rayon pool. The verdict is the same, but
    /// spends after the one that it names may have run, with their host functions. A thread counts
    /// the others' gas only as they hand in their results, so on a refused block each may use up to
    /// `gas_limit`.
    ///
    /// # Errors
    /// As for [`verify_block`](Self::verify_block).
    pub fn par_verify_block<C: Context + Sync>(
        &self,
        spends: &[Spend<'_, C>],
        gas_limit: Option<u64>,
    ) -> Result<BlockVerdict, NodeFailure> {
        let goal = Goal::BlockVerdict { gas_limit };
        self.on_the_pool(spends, goal)
            .into_verdict(goal, self.settings.gas_per_spend)
    }

    fn on_the_pool<C: Context + Sync>(&self, spends: &[Spend<'_, C>], goal: Goal) -> Results {
        use std::sync::{Mutex, PoisonError};

        let threads = rayon::current_num_threads().min(spends.len());
        if threads <= 1 {
            return self.on_this_thread(spends, goal);
        }
        let cutoff = Cutoff::new();
        // No context or scheme runs under this lock, so no panic of theirs can poison it.
        let shared = Mutex::new(SharedWork::new(spends.len(), threads));
        let exchange = |worker: &mut Worker<'_>| {
            let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
            shared.exchange(worker)
        };
        let work = || {
            let worker = Worker::new(self.settings, goal, &cutoff).beside_other_threads();
            cutoff.stop_on_panic(|| worker.run(spends, exchange));
        };
        // The scope waits for every thread, and then passes on a panic of any.
        rayon::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(|_| work());
            }
            work();
        });
        let shared = shared.into_inner();
        shared
            .unwrap_or_else(PoisonError::into_inner)
            .into_results()
    }
}
