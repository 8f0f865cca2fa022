//! Running a spend before it is signed.

use crate::{Answer, Context, SignatureCheck, consensus::context::forward};

/// A context that takes every signature that is not empty as valid, and asks another for all else.
///
/// A run under it has the path and gas of a run with valid signatures, and its RAM too if the
/// stand-ins are as long as they. **Its result is no verdict**: anyone can make it pass.
///
/// ```
/// use tollscript::{Facts, Opcode, Policy, bytecode::Builder, verify, workbench::DryRun};
///
/// let script = Builder::new().binary(b"data").binary(&[7; 32]).op(Opcode::VerifySig).finish()?;
/// let unsigned = Builder::new().binary(&[0; 64]).finish()?;
/// let (facts, policy) = (Facts::default(), Policy::transaction());
/// assert!(verify(&script, &unsigned, &DryRun::new(&facts), &policy)?.is_accepted());
/// assert!(!verify(&script, &unsigned, &facts, &policy)?.is_accepted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DryRun<C>(C);

impl<C: Context> DryRun<C> {
    /// Wraps `context`, which may be a reference.
    pub fn new(context: C) -> Self {
        Self(context)
    }
}

#[deny(clippy::missing_trait_methods)]
impl<C: Context> Context for DryRun<C> {
    forward!(facts, host to |dry_run| dry_run.0);

    fn check_signature(&self, _: &[u8], _: &[u8], _: &[u8]) -> Answer<SignatureCheck> {
        Ok(SignatureCheck::Valid)
    }
}
