//! The coins after blocks that are not yet final.

use std::collections::HashMap;

use tollscript::{
    NodeFailure,
    transaction::{Changes, Coin, Coins},
};

use super::store::{Hash, Snapshot};

/// The engine builds on a block before it is final, and may yet drop it. So such blocks' changes
/// are laid over a snapshot, and only final ones are written.
pub struct Branch {
    finalised: Snapshot,
    /// `None` for a coin that is spent on this branch.
    changed: HashMap<Hash, Option<Coin>>,
}

impl Branch {
    pub fn new(finalised: Snapshot) -> Self {
        Self {
            finalised,
            changed: HashMap::new(),
        }
    }

    pub fn apply(&mut self, changes: &Changes) {
        for coin in &changes.spent {
            self.changed.insert(coin.id, None);
        }
        for coin in &changes.created {
            self.changed.insert(coin.id, Some(coin.clone()));
        }
    }
}

impl Coins for Branch {
    fn coin(&self, id: &Hash) -> Result<Option<Coin>, NodeFailure> {
        match self.changed.get(id) {
            Some(coin) => Ok(coin.clone()),
            None => self.finalised.coin(id),
        }
    }
}
