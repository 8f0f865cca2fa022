//! The seam through which a block takes over a run's Ed25519 checks.

use crate::consensus::error::Rejection;

/// A signature that a run has paid for, and that its context leaves to the library.
pub(crate) struct SignatureRequest<'a> {
    pub(crate) signature: &'a [u8],
    pub(crate) data: &'a [u8],
    pub(crate) key: &'a [u8],
    /// What a strict policy makes of it if it is invalid. Its gas is the run's until now.
    pub(crate) if_invalid: Rejection,
}

/// An `Err` from any method ends the run: a signature that was put off has proved bad.
pub(crate) trait Ed25519Checker {
    /// Whether the signature is valid. Under a strict policy, `true` may stand for "put off".
    fn check(&mut self, request: SignatureRequest<'_>) -> Result<bool, Rejection>;

    /// The gas that the run may spend before it must call [`settle`](Self::settle). The run asks
    /// once it has paid for its bytes, and after each [`check`](Self::check).
    fn leash(&self) -> u64;

    /// Checks all that was put off and could undo this run. The run calls it before a host
    /// function and at the end of its leash, not when it ends.
    fn settle(&mut self) -> Result<(), Rejection>;
}
