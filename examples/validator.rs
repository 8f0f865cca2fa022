//! The core of a node on redb: standard transactions, a mempool, and blocks that are applied whole
//! or not at all. It has no network, and takes blocks in the order in which they are given.
//!
//! Run it with `cargo run --example validator`.

use std::{collections::BTreeSet, error::Error, path::Path};

use redb::{Database, ReadOnlyTable, ReadableDatabase, ReadableTable, Table, TableDefinition};
use tollscript::{
    NodeFailure,
    block::{SignatureCache, Verifier},
    crypto::sha256,
    transaction::{
        Address, Body, Chain, Coin, Coins, Output, Refusal, Rules, Transaction, ValidTransaction,
        Validator, Validity,
    },
    wallet::{Fee, Key, TransactionBuilder},
};

const LEAST_FEE: Fee = Fee::per_million_gas(100);
const MEMPOOL_TRANSACTIONS: usize = 10_000;

const COINS: TableDefinition<[u8; 32], StoredCoin> = TableDefinition::new("coins");
const HEIGHT: TableDefinition<(), u32> = TableDefinition::new("height");

/// A coin's amount, address, data, height and line.
type StoredCoin = (u64, [u8; 32], &'static [u8], u32, [u8; 32]);
/// `Err` is this node's own failure, and says nothing about what it was given.
type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// The chain as its last block left it.
struct Snapshot {
    next_height: u32,
    coins: ReadOnlyTable<[u8; 32], StoredCoin>,
}

impl Coins for Snapshot {
    fn coin(&self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure> {
        let Some(stored) = self.coins.get(id).map_err(NodeFailure::new)? else {
            return Ok(None);
        };
        let (amount, address, data, height, line) = stored.value();
        let output = Output {
            amount,
            address: Address(address),
            data: data.into(),
        };
        Ok(Some(Coin {
            id: *id,
            output,
            height,
            line,
        }))
    }
}

fn store(coins: &mut Table<'_, [u8; 32], StoredCoin>, coin: &Coin) -> Fallible<()> {
    let Output {
        amount,
        address,
        data,
    } = &coin.output;
    coins.insert(
        coin.id,
        (*amount, address.0, data.as_slice(), coin.height, coin.line),
    )?;
    Ok(())
}

/// This chain's one rule of its own. Fees are burnt.
struct LeastFee;

impl Rules for LeastFee {
    fn allows(&self, _: &Body, gas: u64, fee: u64) -> Result<bool, NodeFailure> {
        Ok(u128::from(fee) >= LEAST_FEE.for_gas(gas.into()))
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Admission {
    Waiting,
    Invalid(Refusal),
    /// A waiting transaction spends one of its coins.
    Conflict,
    MempoolFull,
}

struct Node {
    chain: Chain,
    database: Database,
    cache: SignatureCache,
    mempool: Vec<(Transaction, ValidTransaction)>,
    spent_in_mempool: BTreeSet<[u8; 32]>,
}

impl Node {
    /// Opens the chain at `path`. A new one starts with the coins of `genesis`.
    fn open(path: &Path, chain: Chain, genesis: &[Coin]) -> Fallible<Self> {
        let database = Database::create(path)?;
        let write = database.begin_write()?;
        {
            let (mut coins, mut height) = (write.open_table(COINS)?, write.open_table(HEIGHT)?);
            if height.get(())?.is_none() {
                genesis
                    .iter()
                    .try_for_each(|coin| store(&mut coins, coin))?;
                height.insert((), 0)?;
            }
        }
        write.commit()?;
        Ok(Self {
            chain,
            database,
            cache: SignatureCache::new(2 * MEMPOOL_TRANSACTIONS),
            mempool: Vec::new(),
            spent_in_mempool: BTreeSet::new(),
        })
    }

    fn snapshot(&self) -> Fallible<Snapshot> {
        let read = self.database.begin_read()?;
        let height = read.open_table(HEIGHT)?;
        Ok(Snapshot {
            next_height: height.get(())?.ok_or("the height is lost")?.value() + 1,
            coins: read.open_table(COINS)?,
        })
    }

    fn validator<'a>(&'a self, tip: &'a Snapshot) -> Validator<'a, Snapshot, LeastFee> {
        Validator::new(&self.chain, tip, tip.next_height).rules(&LeastFee)
    }

    /// Takes a transaction into the mempool if the next block could hold it.
    fn admit(&mut self, transaction: Transaction) -> Fallible<Admission> {
        if self.mempool.len() == MEMPOOL_TRANSACTIONS {
            return Ok(Admission::MempoolFull);
        }
        let coins = || transaction.body.inputs.iter().map(|input| input.coin);
        if coins().any(|coin| self.spent_in_mempool.contains(&coin)) {
            return Ok(Admission::Conflict);
        }
        let (tip, verifier) = (self.snapshot()?, Verifier::new().fill_cache(&self.cache));
        match self
            .validator(&tip)
            .verifier(verifier)
            .validate(&transaction)?
        {
            Validity::Invalid(refusal) => Ok(Admission::Invalid(refusal)),
            Validity::Valid(valid) => {
                self.spent_in_mempool.extend(coins());
                self.mempool.push((transaction, valid));
                Ok(Admission::Waiting)
            }
        }
    }

    /// Applies the next block. Any return before the commit drops all of its changes.
    fn apply(&mut self, block: &[Transaction]) -> Fallible<Result<(), Refusal>> {
        let (tip, verifier) = (self.snapshot()?, Verifier::new().read_cache(&self.cache));
        let changes = match self
            .validator(&tip)
            .verifier(verifier)
            .par_validate_block(block)?
        {
            Validity::Invalid(refusal) => return Ok(Err(refusal)),
            Validity::Valid(valid) => valid.changes,
        };
        let write = self.database.begin_write()?;
        {
            let mut coins = write.open_table(COINS)?;
            for coin in &changes.spent {
                coins.remove(coin.id)?;
            }
            changes
                .created
                .iter()
                .try_for_each(|coin| store(&mut coins, coin))?;
            write.open_table(HEIGHT)?.insert((), tip.next_height)?;
        }
        write.commit()?;
        self.review_mempool().map(Ok)
    }

    /// Drops what the new tip has spent or outdated. Most scripts need not run again.
    fn review_mempool(&mut self) -> Fallible<()> {
        let tip = self.snapshot()?;
        self.spent_in_mempool.clear();
        for (transaction, earlier) in std::mem::take(&mut self.mempool) {
            if let Validity::Valid(valid) =
                self.validator(&tip).revalidate(&transaction, &earlier)?
            {
                self.spent_in_mempool
                    .extend(valid.changes.spent.iter().map(|coin| coin.id));
                self.mempool.push((transaction, valid));
            }
        }
        Ok(())
    }
}

/// Anyone can derive this key. A real one comes from `Key::generate`.
fn key(name: &str) -> Key {
    Key::from_secret(&sha256(name.as_bytes()))
}

fn address(name: &str) -> Address {
    Address::of_key(Chain::STANDARD_POLICY, &key(name).public_key())
}

/// A new chain, on which the owner has two coins of 100.
fn genesis() -> (Chain, Vec<Coin>) {
    let chain = Chain::new(sha256(b"tollscript example chain"));
    let mint = |index: u32| chain.mint(0, index, Output::new(address("owner"), 100));
    let coins = (0..2).filter_map(mint).collect();
    (chain, coins)
}

/// A wallet's side: the owner sends all of `coin`, less the fee, to `payee`.
fn pay(chain: &Chain, coin: &Coin, payee: &str, fee: Fee) -> Fallible<Transaction> {
    let mut builder = TransactionBuilder::new(chain, 1);
    builder.spend_key(coin.clone(), &key("owner").public_key());
    let mut file = builder.change(address(payee)).build(fee)?;
    key("owner").sign_inputs(&mut file)?;
    Ok(file.transaction)
}

fn main() -> Fallible<()> {
    let ((chain, coins), folder) = (genesis(), tempfile::tempdir()?);
    let mut node = Node::open(&folder.path().join("chain.redb"), chain.clone(), &coins)?;
    let payment = pay(&chain, &coins[0], "payee", LEAST_FEE)?;
    let mut theft = payment.clone();
    theft.body.outputs[0].address = address("thief");

    for (what, transaction) in [("a theft", theft), ("a payment", payment.clone())] {
        match node.admit(transaction)? {
            Admission::Invalid(refusal) => println!("{what}: {refusal}"),
            other => println!("{what}: {other:?}"),
        }
    }
    for what in ["a block that holds it", "the same block again"] {
        match node.apply(std::slice::from_ref(&payment))? {
            Ok(()) => println!("{what}: applied"),
            Err(refusal) => println!("{what}: {refusal}"),
        }
    }
    Ok(())
}

#[cfg(test)]
#[path = "validator/tests.rs"]
mod tests;
