//! One entry of a block.

use alloc::borrow::Cow;

use crate::consensus::{bytecode::script::ScriptRef, context::Context, policy::Policy};

/// The arguments of one [`verify`](crate::verify).
///
/// The context may be owned, or a reference, `Box`, `Rc` or `Arc`, also to a `dyn Context`.
#[derive(Clone, Copy, Debug)]
pub struct Spend<'a, C> {
    pub(super) script: ScriptRef<'a>,
    pub(super) witness: &'a [u8],
    pub(super) context: C,
    policy: &'a Policy,
    max_gas: Option<u64>,
}

impl<'a, C: Context> Spend<'a, C> {
    /// The spend by `witness` of a coin that `script` locks under `policy`.
    pub fn new(
        script: impl Into<ScriptRef<'a>>,
        witness: &'a [u8],
        context: C,
        policy: &'a Policy,
    ) -> Self {
        Self {
            script: script.into(),
            witness,
            context,
            policy,
            max_gas: None,
        }
    }

    /// Runs this spend with `max_gas` in place of its policy's, so that inputs which each have
    /// their own gas limit can share a policy.
    #[must_use]
    pub fn max_gas(self, max_gas: u64) -> Self {
        Self {
            max_gas: Some(max_gas),
            ..self
        }
    }

    /// The policy under which it runs.
    pub(super) fn policy(&self) -> Cow<'a, Policy> {
        match self.max_gas {
            None => Cow::Borrowed(self.policy),
            Some(max_gas) => Cow::Owned(Policy {
                max_gas,
                ..self.policy.clone()
            }),
        }
    }
}
