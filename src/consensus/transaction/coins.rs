//! The node's coins, and what transactions do to them.

use alloc::{
    collections::{BTreeMap, btree_map::Entry},
    vec::Vec,
};

use super::parts::{Coin, Transaction};
use crate::consensus::{bytecode::id_key::IdKey, error::NodeFailure};

/// The unspent coins, as the block before left them. A map from ids to coins is one.
pub trait Coins {
    /// The coin with this id, or `None` if it is spent or never was.
    ///
    /// # Errors
    /// The store has failed. Never answer `None` for that: it would refuse a valid block.
    fn coin(&self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure>;
}

impl Coins for BTreeMap<[u8; 32], Coin> {
    fn coin(&self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure> {
        Ok(self.get(id).cloned())
    }
}

#[cfg(feature = "std")]
impl<S: core::hash::BuildHasher> Coins for std::collections::HashMap<[u8; 32], Coin, S> {
    fn coin(&self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure> {
        Ok(self.get(id).cloned())
    }
}

/// What a valid transaction or block does to the coins. Apply all of it or none.
///
/// A coin that one block both makes and spends is in neither list, so their order is free. To undo
/// a block, remove `created` and put `spent` back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The coins to remove, in the order of the inputs.
    pub spent: Vec<Coin>,
    /// The coins to add, in the order of the outputs.
    pub created: Vec<Coin>,
}

impl Changes {
    /// Applies the changes to coins that are kept in memory.
    pub fn apply_to(&self, coins: &mut BTreeMap<[u8; 32], Coin>) {
        for coin in &self.spent {
            coins.remove(&coin.id);
        }
        for coin in &self.created {
            coins.insert(coin.id, coin.clone());
        }
    }
}

/// The coins in the course of a block: the node's store, under the changes so far.
pub(super) struct Overlay<'a, C: ?Sized> {
    store: &'a C,
    touched: TouchedCoins,
    /// For each coin that was taken, in order, whether it came from the store.
    was_stored: Vec<bool>,
    /// `None` once a later transaction has spent it.
    created: Vec<Option<Coin>>,
}

enum Touched {
    SpentFromStore,
    /// With its place in `created`.
    Created(usize),
}

/// A hash table whose buckets are trees. Ids are hashes already, so their first bytes spread them
/// evenly. A sender who aims many at one bucket makes it no slower than a single tree.
struct TouchedCoins(Vec<BTreeMap<IdKey, Touched>>);

impl TouchedCoins {
    fn with_room_for(count: usize) -> Self {
        // So few mostly fit one node of a tree.
        const COINS_PER_BUCKET: usize = 7;
        Self(
            (0..=count / COINS_PER_BUCKET)
                .map(|_| BTreeMap::new())
                .collect(),
        )
    }

    fn entry(&mut self, id: &[u8; 32]) -> Entry<'_, IdKey, Touched> {
        let bucket = u32::from_le_bytes([id[0], id[1], id[2], id[3]]) as usize % self.0.len();
        self.0[bucket].entry(IdKey::new(id))
    }
}

impl<'a, C: Coins + ?Sized> Overlay<'a, C> {
    /// With room for what `transactions` spend and make.
    pub(super) fn new(store: &'a C, transactions: &[Transaction]) -> Self {
        let bodies = || transactions.iter().map(|transaction| &transaction.body);
        let inputs: usize = bodies().map(|body| body.inputs.len()).sum();
        let outputs: usize = bodies().map(|body| body.outputs.len()).sum();
        Self {
            store,
            touched: TouchedCoins::with_room_for(inputs + outputs),
            was_stored: Vec::with_capacity(inputs),
            created: Vec::with_capacity(outputs),
        }
    }

    /// Gives each coin at most once.
    pub(super) fn take(&mut self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure> {
        let untouched = match self.touched.entry(id) {
            Entry::Vacant(untouched) => untouched,
            Entry::Occupied(touched) => {
                let coin = match *touched.get() {
                    Touched::SpentFromStore => None,
                    Touched::Created(place) => self.created[place].take(),
                };
                if coin.is_some() {
                    self.was_stored.push(false);
                }
                return Ok(coin);
            }
        };
        let Some(coin) = self.store.coin(id)? else {
            return Ok(None);
        };
        // Else the changes would remove the wrong coin, and leave this one to be spent again.
        if coin.id != *id {
            return Err(NodeFailure::new("the store gave a coin with another id"));
        }
        untouched.insert(Touched::SpentFromStore);
        self.was_stored.push(true);
        Ok(Some(coin))
    }

    /// The id is new: it hashes the ids of coins that could be spent only once.
    pub(super) fn add(&mut self, coin: Coin) {
        let place = self.created.len();
        self.touched
            .entry(&coin.id)
            .or_insert(Touched::Created(place));
        self.created.push(Some(coin));
    }

    /// `taken` hands back the coins that [`take`](Self::take) gave, in that order, so that their
    /// data is never held twice.
    pub(super) fn into_changes(self, taken: impl IntoIterator<Item = Coin>) -> Changes {
        let mut spent = Vec::with_capacity(self.was_stored.len());
        for (coin, was_stored) in taken.into_iter().zip(self.was_stored) {
            if was_stored {
                spent.push(coin);
            }
        }
        #[expect(
            clippy::filter_map_identity,
            reason = "`flatten` cannot reuse the buffer"
        )]
        let created = self.created.into_iter().filter_map(|coin| coin).collect();
        Changes { spent, created }
    }
}
