//! How a run ends.

use alloc::vec::Vec;

use crate::consensus::{
    error::{NodeFailure, Rejection},
    value::Value,
};

/// What [`verify`](crate::verify) gives.
pub(crate) type SpendResult = Result<Verdict, NodeFailure>;

/// Whether the final stack is judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Any run that ends without a fault is accepted.
    Execute,
    /// The top must also be a true binary and, under `clean_stack`, the only value.
    Verify,
}

/// What every node computes for an accepted run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The final stack, bottom first.
    pub stack: Vec<Value>,
    /// The gas for decoding and running witness and script.
    pub gas_used: u64,
    /// The most RAM in use after any instruction.
    pub ram_peak: u64,
}

/// The answer on a spend. There will never be a third.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "a spend that has a verdict may still be rejected"]
pub enum Verdict {
    /// The script accepts the spend.
    Accepted(Outcome),
    /// It does not.
    Rejected(Rejection),
}

impl Verdict {
    /// Whether the script accepts the spend.
    pub fn is_accepted(&self) -> bool {
        matches!(self, Self::Accepted(_))
    }

    /// The gas used, whether or not the spend is accepted. Only an accepted spend's is consensus.
    pub fn gas_used(&self) -> u64 {
        match self {
            Self::Accepted(outcome) => outcome.gas_used,
            Self::Rejected(rejection) => rejection.gas_used,
        }
    }

    /// The same as a `Result`, for `?`.
    ///
    /// # Errors
    /// The rejection.
    pub fn into_result(self) -> Result<Outcome, Rejection> {
        match self {
            Self::Accepted(outcome) => Ok(outcome),
            Self::Rejected(rejection) => Err(rejection),
        }
    }
}
