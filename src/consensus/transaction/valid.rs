//! What validation gives.

use alloc::vec::Vec;

use super::{coins::Changes, refusal::Refusal};

/// The answer on a transaction or a block. There will never be a third.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "what has a verdict may still be invalid"]
pub enum Validity<T> {
    /// Every node accepts it.
    Valid(T),
    /// Every node refuses it.
    Invalid(Refusal),
}

impl<T> Validity<T> {
    /// Whether every node accepts it.
    pub fn is_valid(&self) -> bool {
        matches!(self, Self::Valid(_))
    }

    /// The same as a `Result`, for `?`.
    ///
    /// # Errors
    /// The refusal.
    pub fn into_result(self) -> Result<T, Refusal> {
        match self {
            Self::Valid(valid) => Ok(valid),
            Self::Invalid(refusal) => Err(refusal),
        }
    }
}

/// A valid transaction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValidTransaction {
    /// Its id.
    pub id: [u8; 32],
    /// The hash of all its bytes.
    pub whole_hash: [u8; 32],
    /// Its gas.
    pub gas: u64,
    /// Its fee.
    pub fee: u64,
    /// Whether a script asked for `height`, a fact of the chain's own (`pub2addr` is one) or a host
    /// function. If none did, the scripts accept at every height, and need not run again.
    pub read_unsigned: bool,
    /// What it does to the coins.
    pub changes: Changes,
}

/// A valid block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValidBlock {
    /// One for each transaction, in order.
    pub transactions: Vec<Receipt>,
    /// The sum of their gas.
    pub gas: u64,
    /// The sum of their fees, or `u64::MAX` if a chain has minted so much that it does not fit.
    pub fees: u64,
    /// What they do to the coins, taken together.
    pub changes: Changes,
}

/// A transaction of a valid block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Receipt {
    /// Its id.
    pub id: [u8; 32],
    /// Its gas.
    pub gas: u64,
    /// Its fee.
    pub fee: u64,
}
