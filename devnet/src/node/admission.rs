//! How a transaction enters the mempool, and leaves it.

use anyhow::Result;
use bytes::Bytes;
use tollscript::{
    NodeFailure,
    block::Verifier,
    transaction::{
        Body, Refusal, RefusalKind, Rules, Transaction, ValidBlock, Validator, Validity,
    },
};

use super::{
    mempool::{Entry, FeeRate, Mempool},
    state::{Node, on_validation_threads},
    store::Hash,
};
use crate::genesis::CHAIN;

/// The answer to a submitted transaction.
#[derive(Debug, PartialEq, Eq)]
pub enum Admission {
    /// It has this id, and is in the mempool: now, or from before.
    Pending(Hash),
    Invalid(Refusal),
    /// The waiting transaction with this id spends one of its coins.
    Conflict(Hash),
    /// The mempool is full of transactions that pay as much for their gas, or more.
    Full,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Status {
    Unknown,
    Pending,
    Applied { height: u32 },
    Dropped { reason: &'static str },
}

/// Refuses what would not fit before any script runs, so that a flood of cheap ones costs little.
struct MustFit<'a>(&'a Mempool);

impl Rules for MustFit<'_> {
    fn allows(&self, _: &Body, gas: u64, fee: u64) -> Result<bool, NodeFailure> {
        Ok(self.0.has_room_for(FeeRate { fee, gas }))
    }
}

impl Node {
    /// Judges a transaction for the next block. It may spend only finalised coins, so those that
    /// wait never depend on each other.
    pub fn submit(&self, bytes: &[u8]) -> Result<Admission> {
        // Held from before the snapshot: a block that comes meanwhile then finds this transaction
        // in the mempool, and checks it again.
        let mempool = &mut *self.mempool();
        let coins = self.snapshot()?;
        let height = coins.tip()?.height + 1;
        on_validation_threads(|| {
            let transaction = match Transaction::decode(bytes, &CHAIN) {
                Ok(transaction) => transaction,
                Err(refusal) => return Ok(Admission::Invalid(refusal)),
            };
            if let Some(answer) = answer_from_waiting(mempool, &transaction, bytes) {
                return Ok(answer);
            }
            let validity = Validator::new(&CHAIN, &coins, height)
                .verifier(Verifier::new().fill_cache(self.signatures()))
                .rules(&MustFit(mempool))
                .validate(&transaction)?;
            Ok(match validity {
                Validity::Invalid(why) if why.kind == RefusalKind::Refused => Admission::Full,
                Validity::Invalid(why) => Admission::Invalid(why),
                Validity::Valid(valid) => {
                    let id = valid.id;
                    mempool.insert(Entry {
                        // A copy, so that it does not keep a peer's whole message alive.
                        bytes: Bytes::copy_from_slice(bytes),
                        transaction,
                        valid,
                    });
                    Admission::Pending(id)
                }
            })
        })
    }

    pub fn status(&self, id: &Hash) -> Result<Status> {
        // A block is stored before its transactions leave the mempool, so with the lock held
        // none can be missed in both.
        let mempool = self.mempool();
        if let Some(height) = self.snapshot()?.applied_at(id)? {
            return Ok(Status::Applied { height });
        }
        if mempool.get(id).is_some() {
            return Ok(Status::Pending);
        }
        Ok(match mempool.why_dropped(id) {
            Some(reason) => Status::Dropped { reason },
            None => Status::Unknown,
        })
    }

    pub fn pending(&self) -> usize {
        self.mempool().len()
    }

    /// Admitted transactions for the peers, each given once.
    pub fn take_unsent(&self, count: usize, max_bytes: usize) -> Vec<Bytes> {
        self.mempool().take_unsent(count, max_bytes)
    }

    /// Brings the mempool up to a block that has just been stored.
    pub(super) fn update_mempool(&self, block: &ValidBlock) -> Result<()> {
        let mut mempool = self.mempool();
        for transaction in &block.transactions {
            mempool.remove(&transaction.id);
        }
        for coin in &block.changes.spent {
            if let Some(loser) = mempool.spender_of(&coin.id) {
                mempool.discard(loser, RefusalKind::MissingCoin.name());
            }
        }

        // The others still have their coins, which only grow older. So only the height can make
        // one invalid: by its own limit, or through a script that read it.
        let coins = self.snapshot()?;
        let height = coins.tip()?.height + 1;
        let affected: Vec<_> = mempool
            .best_first()
            .filter(|entry| entry.valid.read_unsigned || entry.transaction.body.max_height < height)
            .cloned()
            .collect();
        for entry in affected {
            let validity = on_validation_threads(|| {
                self.validator(&coins, height)
                    .revalidate(&entry.transaction, &entry.valid)
            })?;
            if let Validity::Invalid(why) = validity {
                mempool.discard(entry.valid.id, why.kind.name());
            }
        }
        Ok(())
    }
}

/// The answer, if one of its coins has a waiting spender. The first to come stays.
fn answer_from_waiting(mempool: &Mempool, new: &Transaction, bytes: &[u8]) -> Option<Admission> {
    let mut inputs = new.body.inputs.iter();
    let id = inputs.find_map(|input| mempool.spender_of(&input.coin))?;
    // An id leaves out the witnesses, so only the same bytes are known to be valid.
    if mempool.get(&id)?.bytes == bytes {
        Some(Admission::Pending(id))
    } else {
        Some(Admission::Conflict(id))
    }
}
