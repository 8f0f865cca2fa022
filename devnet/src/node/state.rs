//! What one validator holds.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard},
};

use anyhow::Result;
use commonware_cryptography::sha256::Digest;
use tollscript::{
    block::{SignatureCache, Verifier},
    transaction::{Coins, ValidBlock, Validator},
};

use super::{
    mempool::Mempool,
    store::{Snapshot, Store},
};
use crate::genesis::CHAIN;

/// How many full blocks the mempool holds.
const MEMPOOL_BLOCKS: u64 = 8;
/// More than a full mempool has.
const CACHED_SIGNATURES: usize = 50_000;

type Validated = BTreeMap<(u32, Digest), Arc<ValidBlock>>;

pub struct Node {
    store: Store,
    signatures: SignatureCache,
    mempool: Mutex<Mempool>,
    /// Valid blocks above the tip, so that each is validated once. A digest fixes all ancestors.
    validated: Mutex<Validated>,
}

impl Node {
    pub fn new(store: Store) -> Self {
        Self::with_mempool_gas(store, MEMPOOL_BLOCKS * CHAIN.max_block_gas)
    }

    pub fn with_mempool_gas(store: Store, gas: u64) -> Self {
        Self {
            store,
            signatures: SignatureCache::new(CACHED_SIGNATURES),
            mempool: Mutex::new(Mempool::new(gas)),
            validated: Mutex::default(),
        }
    }

    pub fn snapshot(&self) -> Result<Snapshot> {
        self.store.snapshot()
    }

    pub(super) fn store(&self) -> &Store {
        &self.store
    }

    pub(super) fn signatures(&self) -> &SignatureCache {
        &self.signatures
    }

    /// It only reads the cache, so that a proposer cannot push the mempool's signatures out.
    pub(super) fn validator<'a, C: Coins>(&'a self, coins: &'a C, height: u32) -> Validator<'a, C> {
        Validator::new(&CHAIN, coins, height).verifier(Verifier::new().read_cache(&self.signatures))
    }

    pub(super) fn mempool(&self) -> MutexGuard<'_, Mempool> {
        self.mempool.lock().expect("a panic ends the validator")
    }

    pub(super) fn validated(&self) -> MutexGuard<'_, Validated> {
        self.validated.lock().expect("a panic ends the validator")
    }
}

/// Runs a call into tollscript on rayon's threads, which do nothing else. The system's count of
/// their time is then an upper bound on the library's share of the validator's.
pub(super) fn on_validation_threads<T: Send>(call: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| call())
}
