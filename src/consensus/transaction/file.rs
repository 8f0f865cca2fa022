//! A transaction with all that is needed to show, sign or judge it away from a node; and the coins
//! to build one from.

use alloc::{collections::BTreeMap, vec::Vec};

use super::{
    chain::Chain,
    parts::{Coin, Transaction},
    refusal::RefusalKind,
    spending::Spending,
    valid::{ValidTransaction, Validity},
    validator::Validator,
};
use crate::consensus::error::NodeFailure;

/// A transaction with its chain and the coins that it spends. With the `serde` feature, its form
/// is the JSON file of `tollscript tx`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransactionFile {
    /// The chain's parameters.
    pub chain: Chain,
    /// The height of the block to judge it for.
    pub height: u32,
    /// The transaction, whose witnesses may still be empty.
    pub transaction: Transaction,
    /// The coin of each input, or `None` where it is not known. No signature covers a coin's line
    /// or height, so whoever wrote the file can lie about those.
    pub coins: Vec<Option<Coin>>,
}

/// All that follows from a [`TransactionFile`] without judging it. With the `serde` feature, its
/// form is what `tollscript tx show --json` prints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The transaction's id.
    pub id: [u8; 32],
    /// The hash of all its bytes.
    pub whole_hash: [u8; 32],
    /// Its encoding.
    pub bytes: Vec<u8>,
    /// Its gas.
    pub gas: u128,
    /// Its fee, unless that is negative or a coin is missing.
    pub fee: Option<u128>,
    /// That of each input, unless a coin is missing.
    pub signing_hashes: Option<Vec<[u8; 32]>>,
    /// What each output makes, unless a coin is missing.
    pub coins: Option<Vec<Option<Coin>>>,
}

impl TransactionFile {
    /// `transaction`, for a block of `chain` at `height`, with the coin of each input.
    pub fn new(
        chain: Chain,
        height: u32,
        transaction: Transaction,
        coins: impl IntoIterator<Item = impl Into<Option<Coin>>>,
    ) -> Self {
        Self {
            chain,
            height,
            transaction,
            coins: coins.into_iter().map(Into::into).collect(),
        }
    }

    /// The body with its coins, unless one is missing.
    pub fn spending(&self) -> Option<Spending<'_>> {
        let coins = self.coins.iter().cloned().collect::<Option<_>>()?;
        Spending::new(&self.chain, &self.transaction.body, coins)
    }

    /// Its id, bytes, gas, fee, signing hashes and new coins.
    pub fn summary(&self) -> Summary {
        let spending = self.spending();
        let spending = spending.as_ref();
        Summary {
            id: self.transaction.id(&self.chain),
            whole_hash: self.transaction.whole_hash(&self.chain),
            bytes: self.transaction.encode(),
            gas: self.transaction.body.gas(&self.chain),
            fee: spending.and_then(Spending::fee),
            signing_hashes: spending.map(|known| known.signing_hashes().collect()),
            coins: spending.map(|known| known.new_coins(self.height).collect()),
        }
    }

    /// Judges the transaction as a node would whose coins are those of the file, on a chain with
    /// no rule or facts of its own.
    ///
    /// # Errors
    /// None in this release, as no store or context of a node takes part.
    pub fn validate(&self) -> Result<Validity<ValidTransaction>, NodeFailure> {
        let coins = by_id(self.coins.iter().flatten());
        Validator::new(&self.chain, &coins, self.height).validate(&self.transaction)
    }
}

/// Unspent coins, as a node lists them for a wallet. With the `serde` feature, its form is the JSON
/// file that `tollscript tx build` reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoinFile {
    /// The chain's parameters.
    pub chain: Chain,
    /// The height of the next block.
    pub height: u32,
    /// The coins.
    pub coins: Vec<Coin>,
}

impl CoinFile {
    /// `coins` of `chain`, whose next block has `height`.
    pub fn new(chain: Chain, height: u32, coins: impl IntoIterator<Item = Coin>) -> Self {
        Self {
            chain,
            height,
            coins: coins.into_iter().collect(),
        }
    }

    /// Judges a block of just `transaction` on these coins and, if it is valid, goes on to the
    /// next height. So the file can stand in for a chain, to try things out.
    ///
    /// # Errors
    /// The height is the last that there is.
    pub fn apply(
        &mut self,
        transaction: &Transaction,
    ) -> Result<Validity<ValidTransaction>, NodeFailure> {
        let Some(next_height) = self.height.checked_add(1) else {
            return Err(NodeFailure::new("no height follows 4294967295"));
        };
        if transaction.body.gas(&self.chain) > self.chain.max_block_gas.into() {
            return Ok(Validity::Invalid(RefusalKind::TooMuchBlockGas.into()));
        }
        let mut coins = by_id(&self.coins);
        let validity = Validator::new(&self.chain, &coins, self.height).validate(transaction)?;
        if let Validity::Valid(valid) = &validity {
            valid.changes.apply_to(&mut coins);
            self.coins.retain(|coin| coins.contains_key(&coin.id));
            self.coins.extend_from_slice(&valid.changes.created);
            self.height = next_height;
        }
        Ok(validity)
    }
}

fn by_id<'a>(coins: impl IntoIterator<Item = &'a Coin>) -> BTreeMap<[u8; 32], Coin> {
    let pairs = coins.into_iter().map(|coin| (coin.id, coin.clone()));
    pairs.collect()
}
