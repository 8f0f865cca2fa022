//! The seam through which a block takes over a run's signature checks.

use crate::consensus::{
    crypto::Signed,
    error::{NodeFailure, Rejection},
    policy::Policy,
};

/// Checks the signatures that a run has paid for and that its context leaves to the library.
pub(crate) trait SignatureChecker {
    /// Whether the signature is valid by the policy's scheme.
    ///
    /// Under `strict_signatures` the checker may defer it and answer `true`. If it proves invalid,
    /// the checker's owner must put `if_invalid` in place of whatever the run came to.
    ///
    /// # Errors
    /// As for [`settle`](Self::settle).
    fn check(
        &mut self,
        signed: Signed<'_>,
        policy: &Policy,
        if_invalid: Rejection,
    ) -> Result<bool, NodeFailure>;

    /// Checks the deferred signatures on which this run rests. The run calls it before a host
    /// function, which may have effects, but not when it ends.
    ///
    /// # Errors
    /// The run should not have come this far. It is abandoned, and has no verdict of its own:
    /// either an `if_invalid` takes its place, or the block is refused at an earlier spend.
    fn settle(&mut self) -> Result<(), NodeFailure>;
}
