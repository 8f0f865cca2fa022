//! The seam through which a block takes over a run's Ed25519 checks.

use crate::consensus::error::Rejection;

/// What became of a signature that a run handed over.
pub(crate) enum Checked {
    /// It is known to be valid, or not.
    Now(bool),
    /// It counts as valid for now. The run may spend `leash` more gas, not counting that of further
    /// signatures, before it must call [`Ed25519Checker::settle`].
    Later { leash: u64 },
}

pub(crate) trait Ed25519Checker {
    /// `if_invalid` is the rejection that a strict policy gives. Without it the check cannot wait.
    fn check(&mut self, signature: &[u8], data: &[u8], key: &[u8], if_invalid: Option<Rejection>) -> Checked;

    /// Checks all that this run has put off, and gives the first one's rejection that is invalid.
    /// The run calls it before a host function and at the end of its leash, not when it ends.
    fn settle(&mut self) -> Result<(), Rejection>;
}
