//! The gas of a spend, before anyone has signed it.

use crate::{
    Answer, Context, Policy, Rejection, SignatureCheck, Verdict, consensus::context::forward,
    transaction::Unlock, verify,
};

/// Takes each signature that is not empty as valid.
struct AsIfSigned<C>(C);

#[deny(clippy::missing_trait_methods)]
impl<C: Context> Context for AsIfSigned<C> {
    forward!(facts, host to |this| this.0);

    fn check_signature(&self, _: &[u8], _: &[u8], _: &[u8]) -> Answer<SignatureCheck> {
        Ok(SignatureCheck::Valid)
    }
}

/// The gas that `unlock` uses if its signatures are valid, and why it is rejected even so.
pub(super) fn dry_run(
    unlock: &Unlock,
    context: impl Context,
    policy: &Policy,
) -> (u64, Option<Rejection>) {
    let verdict = verify(
        &unlock.script,
        &unlock.witness,
        &AsIfSigned(context),
        policy,
    );
    match verdict.expect("a chain's policies are valid, and these contexts are plain data") {
        Verdict::Accepted(outcome) => (outcome.gas_used, None),
        Verdict::Rejected(rejection) => (rejection.gas_used, Some(rejection)),
    }
}
