//! The finalised coins, in redb. A block is one write transaction, so it is there whole or not at all.

use std::{ops::Bound, path::Path};

use anyhow::{Context, Result, ensure};
use commonware_codec::{DecodeExt, Encode};
use commonware_cryptography::{Digestible, lthash::LtHash, sha256::Digest};
use redb::{
    Database, ReadOnlyTable, ReadTransaction, ReadableDatabase, ReadableTable, TableDefinition,
    WriteTransaction,
};
use tollscript::{
    NodeFailure,
    transaction::{Address, Coin, Coins, Output, ValidBlock},
};

use crate::{block::Block, genesis};

pub type Hash = [u8; 32];
/// A coin's amount, address, data, height and line.
type Row<'a> = (u64, Hash, &'a [u8], u32, Hash);

const COINS: TableDefinition<Hash, Row<'_>> = TableDefinition::new("coins");
/// The address and id of each coin.
const OWNERS: TableDefinition<(Hash, Hash), ()> = TableDefinition::new("owners");
/// The height at which each transaction was applied.
const APPLIED: TableDefinition<Hash, u32> = TableDefinition::new("applied");
/// For each height, the block's digest and the state hash after it.
const BLOCKS: TableDefinition<u32, (Hash, Hash)> = TableDefinition::new("blocks");
/// A hash of the set of coins that takes additions and removals, so that a block costs only its own.
const COIN_SET: TableDefinition<(), &[u8]> = TableDefinition::new("coin set");

/// The chain after one finalised block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    pub height: u32,
    pub block: Digest,
    /// A hash of all unspent coins.
    pub state: Hash,
}

pub struct Store(Database);

impl Store {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(Database::create(path).with_context(|| format!("cannot open {path:?}"))?)
    }

    /// Gives an empty database the genesis coins.
    pub fn new(database: Database) -> Result<Self> {
        let write = database.begin_write()?;
        write.open_table(APPLIED)?;
        if write.open_table(BLOCKS)?.last()?.is_none() {
            let state = change_coins(&write, &[], &Vec::from_iter(genesis::coins()))?;
            let digest = Block::genesis().digest();
            write.open_table(BLOCKS)?.insert(0, (digest.0, state))?;
        }
        write.commit()?;
        Ok(Self(database))
    }

    /// Applies the block after the tip. It is on disk when this returns.
    pub fn apply(&self, height: u32, digest: Digest, block: &ValidBlock) -> Result<()> {
        let write = self.0.begin_write()?;
        let state = change_coins(&write, &block.changes.spent, &block.changes.created)?;
        {
            let mut blocks = write.open_table(BLOCKS)?;
            let tip = blocks.last()?.map(|(tip, _)| tip.value());
            ensure!(tip == height.checked_sub(1), "block {height} is not next");
            blocks.insert(height, (digest.0, state))?;
            let mut applied = write.open_table(APPLIED)?;
            for transaction in &block.transactions {
                applied.insert(transaction.id, height)?;
            }
        }
        Ok(write.commit()?)
    }

    pub fn snapshot(&self) -> Result<Snapshot> {
        let read = self.0.begin_read()?;
        let coins = read.open_table(COINS)?;
        Ok(Snapshot { read, coins })
    }
}

/// Gives the new state hash.
fn change_coins(write: &WriteTransaction, spent: &[Coin], created: &[Coin]) -> Result<Hash> {
    let mut coins = write.open_table(COINS)?;
    let mut owners = write.open_table(OWNERS)?;
    let mut saved_set = write.open_table(COIN_SET)?;
    let mut set = match saved_set.get(())? {
        Some(bytes) => LtHash::decode(bytes.value().to_vec())?,
        None => LtHash::new(),
    };
    for coin in spent {
        coins
            .remove(coin.id)?
            .context("a spent coin is not stored")?;
        owners.remove((coin.output.address.0, coin.id))?;
        set.subtract(&set_element(coin));
    }
    for coin in created {
        coins.insert(coin.id, to_row(coin))?;
        owners.insert((coin.output.address.0, coin.id), ())?;
        set.add(&set_element(coin));
    }
    saved_set.insert((), &set.encode()[..])?;
    Ok(set.checksum().0)
}

/// Only the last part varies in length, so no two coins give the same bytes.
pub fn set_element(coin: &Coin) -> Vec<u8> {
    let (amount, address, data, height, line) = to_row(coin);
    let (amount, height) = (amount.to_be_bytes(), height.to_be_bytes());
    [&coin.id[..], &amount, &address, &height, &line, data].concat()
}

fn to_row(coin: &Coin) -> Row<'_> {
    let Output {
        amount,
        address,
        data,
    } = &coin.output;
    (*amount, address.0, data, coin.height, coin.line)
}

fn from_row(id: Hash, (amount, address, data, height, line): Row<'_>) -> Coin {
    let output = Output {
        amount,
        address: Address(address),
        data: data.to_vec(),
    };
    Coin {
        id,
        output,
        height,
        line,
    }
}

/// The store at one moment. Blocks that are applied later do not show in it.
pub struct Snapshot {
    read: ReadTransaction,
    coins: ReadOnlyTable<Hash, Row<'static>>,
}

impl Snapshot {
    pub fn tip(&self) -> Result<Checkpoint> {
        let blocks = self.read.open_table(BLOCKS)?;
        let (height, hashes) = blocks.last()?.context("the store has no genesis")?;
        Ok(checkpoint(height.value(), hashes.value()))
    }

    pub fn at(&self, height: u32) -> Result<Option<Checkpoint>> {
        let blocks = self.read.open_table(BLOCKS)?;
        let hashes = blocks.get(height)?;
        Ok(hashes.map(|hashes| checkpoint(height, hashes.value())))
    }

    /// The height of the block that has this transaction.
    pub fn applied_at(&self, id: &Hash) -> Result<Option<u32>> {
        let applied = self.read.open_table(APPLIED)?;
        let height = applied.get(id)?;
        Ok(height.map(|height| height.value()))
    }

    /// Up to `limit` coins of an address, by id, from the first above `after`.
    pub fn coins_of(&self, owner: Address, after: Option<Hash>, limit: usize) -> Result<Vec<Coin>> {
        let start = match after {
            Some(id) => Bound::Excluded((owner.0, id)),
            None => Bound::Included((owner.0, [0; 32])),
        };
        let end = Bound::Included((owner.0, [0xff; 32]));
        let mut coins = Vec::new();
        let owners = self.read.open_table(OWNERS)?;
        for entry in owners.range((start, end))?.take(limit) {
            let (_, id) = entry?.0.value();
            coins.push(self.coin(&id)?.context("a listed coin is not stored")?);
        }
        Ok(coins)
    }
}

fn checkpoint(height: u32, (block, state): (Hash, Hash)) -> Checkpoint {
    Checkpoint {
        height,
        block: Digest(block),
        state,
    }
}

impl Coins for Snapshot {
    fn coin(&self, id: &Hash) -> Result<Option<Coin>, NodeFailure> {
        // A failed read must not pass for a missing coin, or this node would refuse a valid block.
        let row = self.coins.get(id).map_err(NodeFailure::new)?;
        Ok(row.map(|row| from_row(*id, row.value())))
    }
}
