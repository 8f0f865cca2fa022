//! One entry of a block.

use crate::consensus::{bytecode::script::ScriptRef, context::Context, policy::Policy};

/// The arguments of one [`verify`](crate::verify).
///
/// The context may be owned, or a reference, `Box`, `Rc` or `Arc`, also to a `dyn Context`.
#[derive(Clone, Copy, Debug)]
pub struct Spend<'a, C> {
    pub(super) script: ScriptRef<'a>,
    pub(super) witness: &'a [u8],
    pub(super) context: C,
    pub(super) policy: &'a Policy,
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
        }
    }
}
