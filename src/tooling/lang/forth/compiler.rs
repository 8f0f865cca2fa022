//! What the passes over one Forth source share.

use super::{macros::Word, scope::Scope};
use crate::tooling::lang::{
    compiled::Function,
    diagnostic::Diagnostic,
    source_map::{MacroUses, Site},
    sources::Sources,
    warnings::Warnings,
};

/// The words that are still to be read.
pub(super) type Words<'a> = std::slice::Iter<'a, Word>;

/// What holds the words being lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    TopLevel,
    /// The `:` function that will have this index.
    Named(usize),
    Anonymous,
}

pub(super) struct Compiler<'a> {
    pub(super) sources: &'a Sources,
    pub(super) scope: Scope,
    pub(super) macro_uses: MacroUses,
    pub(super) functions: Vec<Function>,
    /// The size of all bodies so far. Hidden ones count towards the output limit too.
    pub(super) body_bytes: usize,
    pub(super) warnings: Warnings,
}

impl<'a> Compiler<'a> {
    pub(super) fn text(&self, word: Word) -> &'a str {
        self.sources.text(word.site.span)
    }

    /// An error at `site`, and at the uses of macros that brought it there.
    pub(super) fn error(&self, site: Site, message: impl Into<String>) -> Diagnostic {
        let spans = self.macro_uses.outwards(site);
        Diagnostic::error(message).through_macros(spans.map(|span| self.sources.locate(span)))
    }
}
