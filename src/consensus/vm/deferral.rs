//! The seam through which a block takes over a run's signature checks.

use crate::consensus::{crypto::Signed, error::Rejection, policy::Policy};

/// The run has gone further than single checks would have let it, and ends without a result.
/// Either one of its own deferred signatures is bad, and that rejection is its spend's result, or
/// the block is already refused at an earlier spend.
#[derive(Debug)]
pub(crate) struct Abandoned;

/// Checks the signatures that a run has paid for and that its context leaves to the library.
pub(crate) trait SignatureChecker {
    /// Whether the signature is valid by the policy's scheme.
    ///
    /// Under `strict_signatures` the checker may defer it and answer `true`. If it proves invalid,
    /// the checker's owner must put `if_invalid` in place of whatever the run came to.
    fn check(
        &mut self,
        signed: Signed<'_>,
        policy: &Policy,
        if_invalid: Rejection,
    ) -> Result<bool, Abandoned>;

    /// Checks the deferred signatures on which this run rests. The run calls it before a host
    /// function, which may have effects, but not when it ends.
    fn confirm_deferred(&mut self) -> Result<(), Abandoned>;
}
