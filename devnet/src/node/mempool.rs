//! Valid transactions that wait for a block, by fee per gas. No two spend one coin.

use std::{
    cmp::{Ordering, Reverse},
    collections::{BTreeMap, BTreeSet, VecDeque},
    sync::Arc,
};

use bytes::Bytes;
use tollscript::transaction::{Transaction, ValidTransaction};

use super::store::Hash;

/// How many dropped transactions can still be asked about.
const REMEMBERED: usize = 4_096;

/// A fee for an amount of gas, compared exactly.
#[derive(Clone, Copy, Debug)]
pub struct FeeRate {
    pub fee: u64,
    pub gas: u64,
}

impl Ord for FeeRate {
    fn cmp(&self, other: &Self) -> Ordering {
        let ours = u128::from(self.fee) * u128::from(other.gas);
        ours.cmp(&(u128::from(other.fee) * u128::from(self.gas)))
    }
}

impl PartialOrd for FeeRate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for FeeRate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for FeeRate {}

pub struct Entry {
    pub bytes: Bytes,
    pub transaction: Transaction,
    pub valid: ValidTransaction,
}

/// The best come first: the highest rate and, at one rate, the earliest to arrive.
type Rank = (Reverse<FeeRate>, u64);

pub struct Mempool {
    /// The size is counted in gas, which bounds both the number of transactions and their bytes.
    max_gas: u64,
    gas: u64,
    arrivals: u64,
    entries: BTreeMap<Rank, Arc<Entry>>,
    ranks: BTreeMap<Hash, Rank>,
    /// For each coin, the transaction that spends it.
    spenders: BTreeMap<Hash, Hash>,
    /// Those that are yet to be passed on to the peers.
    unsent: BTreeSet<Rank>,
    dropped: VecDeque<(Hash, &'static str)>,
}

impl Mempool {
    pub fn new(max_gas: u64) -> Self {
        Self {
            max_gas,
            gas: 0,
            arrivals: 0,
            entries: BTreeMap::new(),
            ranks: BTreeMap::new(),
            spenders: BTreeMap::new(),
            unsent: BTreeSet::new(),
            dropped: VecDeque::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, id: &Hash) -> Option<&Entry> {
        Some(&self.entries[self.ranks.get(id)?])
    }

    pub fn best_first(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.entries.values()
    }

    /// The waiting transaction that spends this coin.
    pub fn spender_of(&self, coin: &Hash) -> Option<Hash> {
        self.spenders.get(coin).copied()
    }

    /// Whether a transaction fits, if need be in the place of some that pay a lower rate.
    pub fn has_room_for(&self, rate: FeeRate) -> bool {
        let mut room = self.max_gas - self.gas;
        for ((Reverse(worst), _), _) in self.entries.iter().rev() {
            if room >= rate.gas || *worst >= rate {
                break;
            }
            room += worst.gas;
        }
        room >= rate.gas
    }

    /// The caller has seen that there is room for it, and that its coins have no other spender.
    pub fn insert(&mut self, entry: Entry) {
        let ValidTransaction { id, fee, gas, .. } = entry.valid;
        while self.gas + gas > self.max_gas
            && let Some((_, worst)) = self.entries.last_key_value()
        {
            self.discard(worst.valid.id, "mempool_full");
        }
        let rank = (Reverse(FeeRate { fee, gas }), self.arrivals);
        self.arrivals += 1;
        self.gas += gas;
        for input in &entry.transaction.body.inputs {
            self.spenders.insert(input.coin, id);
        }
        self.ranks.insert(id, rank);
        self.unsent.insert(rank);
        self.entries.insert(rank, Arc::new(entry));
    }

    /// Whether it was there.
    pub fn remove(&mut self, id: &Hash) -> bool {
        let Some(rank) = self.ranks.remove(id) else {
            return false;
        };
        self.unsent.remove(&rank);
        if let Some(entry) = self.entries.remove(&rank) {
            self.gas -= entry.valid.gas;
            for input in &entry.transaction.body.inputs {
                self.spenders.remove(&input.coin);
            }
        }
        true
    }

    /// Removes a transaction that no block has, and keeps the reason for its sender.
    pub fn discard(&mut self, id: Hash, reason: &'static str) {
        if self.remove(&id) {
            self.dropped.push_front((id, reason));
            self.dropped.truncate(REMEMBERED);
        }
    }

    pub fn why_dropped(&self, id: &Hash) -> Option<&'static str> {
        let (_, reason) = self.dropped.iter().find(|(dropped, _)| dropped == id)?;
        Some(reason)
    }

    /// The best `count` that the peers have not been sent, or fewer once they pass `max_bytes`.
    pub fn take_unsent(&mut self, count: usize, max_bytes: usize) -> Vec<Bytes> {
        let (mut taken, mut size) = (Vec::new(), 0);
        while taken.len() < count
            && size < max_bytes
            && let Some(rank) = self.unsent.pop_first()
        {
            let bytes = &self.entries[&rank].bytes;
            size += bytes.len();
            taken.push(bytes.clone());
        }
        taken
    }
}
