//! How the check of a whole block ends.

use alloc::vec::Vec;

use crate::consensus::{error::Rejection, vm::Outcome};

/// What every node computes for an accepted block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockOutcome {
    /// Each spend's outcome, in order. Under [`keep_stacks(false)`](super::Verifier::keep_stacks)
    /// their stacks are empty.
    pub spends: Vec<Outcome>,
    /// What counted against the limit: the sum of their gas, with
    /// [`gas_per_spend`](super::Verifier::gas_per_spend) for each. It saturates at `u64::MAX`.
    pub gas_used: u64,
}

/// The answer on a block. Anything but `Accepted` refuses it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "a block that has a verdict may still be refused"]
#[non_exhaustive]
pub enum BlockVerdict {
    /// Every spend is accepted, within the gas limit.
    Accepted(BlockOutcome),
    /// A spend is rejected. Those before it are accepted, within the gas limit.
    #[non_exhaustive]
    Rejected {
        /// The spend's place in the block, from 0.
        index: usize,
        /// Why it is rejected.
        rejection: Rejection,
    },
    /// A spend is accepted, as are those before it, but takes their gas past the limit.
    #[non_exhaustive]
    OverGasLimit {
        /// The spend's place in the block, from 0.
        index: usize,
    },
}

impl BlockVerdict {
    /// Whether the block is accepted.
    pub fn is_accepted(&self) -> bool {
        matches!(self, Self::Accepted(_))
    }
}
