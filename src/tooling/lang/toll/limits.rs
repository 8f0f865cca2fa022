//! What the compiler refuses at once. `docs/toll.md` states these figures.

use crate::tooling::lang::{
    diagnostic::Diagnostic,
    source::{Source, Span},
};

/// The most words and signs in a source.
pub(crate) const MAX_TOKENS: usize = 1 << 20;
/// How deep blocks, brackets and operators on one operand nest. Every pass recurses this far.
pub(crate) const MAX_NESTING: usize = 64;
/// The most bytes in a value or an array.
pub(crate) const MAX_VALUE_BYTES: u32 = 1 << 20;
/// The most arguments of a path.
pub(crate) const MAX_ARGUMENTS: usize = 255;
/// The greatest `n` of a `sends`.
pub(crate) const MAX_SENT: u32 = (1 << 24) - 1;
/// How many steps of work a pass may take. Below the other limits, only a contract that multiplies
/// its parts, such as a large array in many `K of signed`, comes near it.
const MAX_WORK: usize = 1 << 22;
/// So many bytes of a constant count as one step.
const BYTES_PER_STEP: usize = 16;

/// The work that one pass has done.
#[derive(Debug, Default)]
pub(crate) struct Work(usize);

impl Work {
    pub(crate) fn add(&mut self, steps: usize) {
        self.0 = self.0.saturating_add(steps);
    }

    pub(crate) fn add_bytes(&mut self, bytes: u64) {
        self.add(bytes as usize / BYTES_PER_STEP);
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.0 > MAX_WORK
    }

    pub(crate) fn check(&self, source: &Source, span: Span) -> Result<(), Diagnostic> {
        if !self.is_spent() {
            return Ok(());
        }
        let message = format!("the contract grows past the limit of {MAX_WORK} parts here");
        Err(source
            .error(span, message)
            .with_hint("use fewer or smaller arrays and constants, or a Merkle root with `member`"))
    }
}
