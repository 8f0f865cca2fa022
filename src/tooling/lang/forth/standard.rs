//! `include standard.fs`: the names of the standard transaction's fields.
//!
//! Addresses are hashes of the code that a name stands for, so that never changes.

use super::lexer::{self, TextStart};
use crate::tooling::lang::source::Source;

pub(super) const FILE_NAME: &str = "standard.fs";
pub(super) const TEXT: &str = include_str!("standard.fs");

/// Whether `source` has the words `include standard.fs`.
pub(super) fn is_included_by(source: &Source, text_start: TextStart) -> bool {
    let words = lexer::words(source, text_start).unwrap_or_default();
    words.windows(2).any(|pair| {
        source.locate(pair[0]).text() == "include" && source.locate(pair[1]).text() == FILE_NAME
    })
}

/// The names of the file's macros.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let definitions = TEXT.lines().filter_map(|line| line.strip_prefix("macro "));
    definitions.filter_map(|definition| definition.split_whitespace().next())
}
