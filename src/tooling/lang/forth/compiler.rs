//! What the passes over one Forth source share.

use super::{
    flow::{Findings, Mark},
    lexer::TextStart,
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

/// What the language has gained since its first release. Each could change the meaning of an
/// older source, so it counts only for a source that does not compile without it.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Extensions {
    pub(super) text_start: TextStart,
    pub(super) includes_standard: bool,
    /// Those of the later words that are words in this source.
    pub(super) later_words: Vec<&'static str>,
}

pub(super) struct Compiler<'a> {
    pub(super) sources: &'a Sources,
    pub(super) scope: Scope,
    pub(super) macro_uses: MacroUses,
    pub(super) functions: Vec<Function>,
    /// The size of all bodies so far. Hidden ones count towards the output limit too.
    pub(super) body_bytes: usize,
    pub(super) extensions: &'a Extensions,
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
        if self.extensions.later_words.contains(&text) {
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
