//! A source file, and places in it.

use std::{fmt, iter, ops::Range, sync::Arc};

use super::text::{Decoded, offset_in};

/// A range of bytes in a [`Source`]'s text, which `MAX_SOURCE_BYTES` keeps within a `u32`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
    /// In a witness: the text is in its script's source.
    pub(super) in_script: bool,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
            in_script: false,
        }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The same place, as a witness sees it in its script.
    pub(super) fn inherited(self) -> Self {
        Self {
            in_script: true,
            ..self
        }
    }
}

/// A program's text, and the name that messages give it. Cloning takes constant time.
#[derive(Clone)]
pub struct Source(Arc<File>);

struct File {
    name: String,
    decoded: Decoded,
    line_starts: Vec<u32>,
}

impl Source {
    /// Takes `text` less any byte-order mark, with every line ending in `\n`.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        Self::of(name.into(), Decoded::from_text(text))
    }

    pub(super) fn of(name: String, decoded: Decoded) -> Self {
        let line_ends = decoded
            .text
            .match_indices('\n')
            .map_while(|(end, _)| u32::try_from(end + 1).ok());
        let line_starts = iter::once(0).chain(line_ends).collect();
        Self(Arc::new(File {
            name,
            decoded,
            line_starts,
        }))
    }

    /// The name that messages show, usually a path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.decoded.text
    }

    /// How many lines there are. A last newline starts none.
    pub fn line_count(&self) -> usize {
        self.0.line_starts.len() - usize::from(self.text().ends_with('\n'))
    }

    /// A line without its end, counted from 1.
    pub fn line(&self, number: usize) -> Option<&str> {
        let start = *self.0.line_starts.get(number.checked_sub(1)?)? as usize;
        let end = self
            .0
            .line_starts
            .get(number)
            .map_or(self.text().len(), |next| *next as usize - 1);
        Some(&self.text()[start..end]).filter(|_| number <= self.line_count())
    }

    /// The span of `part`, which must be a slice of [`text`](Self::text).
    pub(crate) fn span_of(&self, part: &str) -> Span {
        let start = offset_in(self.text(), part);
        Span::new(start, start + part.len())
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text().get(span.range()).unwrap_or_default()
    }

    /// Where the first character of `span` stands that was not valid in the file's encoding.
    pub(super) fn first_guess(&self, span: Span) -> Option<usize> {
        let guessed = &self.0.decoded.guessed;
        let earlier = guessed.partition_point(|offset| *offset < span.range().start);
        let next = *guessed.get(earlier)?;
        (next < span.range().end).then_some(next)
    }

    /// Whether `other` is this source or a clone of it.
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn locate(&self, span: Span) -> Location<'_> {
        Location { source: self, span }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Source")
            .field("name", &self.name())
            .finish_non_exhaustive()
    }
}

/// A stretch of a [`Source`]. It displays as `file:line:column`.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    source: &'a Source,
    pub(super) span: Span,
}

impl<'a> Location<'a> {
    /// The source that it lies in.
    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// That source's name.
    pub fn file(&self) -> &'a str {
        self.source.name()
    }

    /// The line where it starts, from 1.
    pub fn line(&self) -> usize {
        self.source
            .0
            .line_starts
            .partition_point(|start| *start <= self.span.start)
    }

    /// The column where it starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.line_around().0.chars().count() + 1
    }

    /// Its bytes in [`Source::text`].
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// What is written there.
    pub fn text(&self) -> &'a str {
        self.source.slice(self.span)
    }

    /// The whole line where it starts.
    pub fn line_text(&self) -> &'a str {
        self.source.line(self.line()).unwrap_or_default()
    }

    /// Its line, split where it starts.
    pub(super) fn line_around(&self) -> (&'a str, &'a str) {
        let indent = self.span.start - self.source.0.line_starts[self.line() - 1];
        self.line_text()
            .split_at_checked(indent as usize)
            .unwrap_or_default()
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}
