//! What the passes over one Forth source share.

use super::{
    flow::{Findings, Mark},
    macros::Word,
    scope::Scope,
    vocabulary::{Keyword, later_word},
};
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
    /// Those of the later words that are words in this source.
    pub(super) later_words: &'a [&'a str],
    /// What the body being lowered holds that its bytes do not show, by offset.
    pub(super) marks: Vec<(usize, Mark)>,
    pub(super) flow: Findings,
    pub(super) warnings: Warnings,
}

impl<'a> Compiler<'a> {
    pub(super) fn text(&self, word: Word) -> &'a str {
        self.sources.text(word.site.span)
    }

    pub(super) fn keyword(&self, word: Word) -> Option<Keyword> {
        let text = self.text(word);
        if self.later_words.contains(&text) {
            return later_word(text);
        }
        Keyword::named(text).filter(|keyword| {
            keyword.outranks_functions() || !self.scope.functions.contains_key(text)
        })
    }

    /// An error at `site`, and at the uses of macros that brought it there.
    pub(super) fn error(&self, site: Site, message: impl Into<String>) -> Diagnostic {
        let spans = self.macro_uses.outwards(site);
        Diagnostic::error(message).through_macros(spans.map(|span| self.sources.locate(span)))
    }

    /// The same as a warning, which a comment can silence by its `code`.
    pub(super) fn warning(
        &self,
        code: &'static str,
        site: Site,
        message: impl Into<String>,
    ) -> Diagnostic {
        self.error(site, message).with_code(code).into_warning()
    }
}
