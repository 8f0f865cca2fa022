//! The JSON that the HTTP API gives, as the server writes it and the client reads it.

use std::fmt;

use serde::{Deserialize, Serialize};
use tollscript::{lang::printable, transaction::RefusalKind};

/// The most coins in one answer.
pub const COINS_A_PAGE: usize = 1_000;

/// An id or a hash, in hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Id(#[serde(with = "hex")] pub [u8; 32]);

impl fmt::Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&hex::encode(self.0))
    }
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChainState {
    pub chain: Id,
    pub height: u32,
    pub block: Id,
    /// A hash of all unspent coins after that block.
    pub state: Id,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct MempoolSize {
    pub transactions: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Submitted {
    pub id: Id,
}

/// What has become of a transaction.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "snake_case")]
pub enum Progress {
    Unknown,
    Pending,
    Applied { height: u32 },
    Dropped { reason: String },
}

/// Why a request is refused.
#[derive(Debug, Serialize, Deserialize)]
pub struct Problem {
    /// A name for programs. For an invalid transaction it is that of the rule.
    pub error: String,
    pub message: String,
}

impl Problem {
    /// Whether it is of the transaction, so that to send that again is of no use.
    pub fn is_verdict(&self) -> bool {
        self.error == "conflict" || RefusalKind::from_name(&self.error).is_some()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&printable(&self.message))
    }
}

impl std::error::Error for Problem {}
