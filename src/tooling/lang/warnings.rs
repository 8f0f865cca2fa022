//! A source's warnings, and the comments that silence one.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    diagnostic::Diagnostic,
    source::{Source, Span},
    text::is_blank,
};

/// More would not be read, and each may search all names for a suggestion.
const MAX_WARNINGS: usize = 20;
/// What a comment starts with if it silences warnings.
const ALLOW: &str = "allow:";

/// The codes that the comments of one source allow, each with a line.
#[derive(Debug)]
struct Allowed {
    source: Source,
    codes: BTreeSet<(usize, Box<str>)>,
}

/// What the comments of a source silence. A witness has those of its script too.
#[derive(Clone, Debug, Default)]
pub(super) struct Silences(Vec<Arc<Allowed>>);

impl Silences {
    /// `comments` are all the comments of `source`, in order, as slices of its text with their
    /// delimiters. One that says `allow: CODE, CODE` holds for its line. If no code stands before it
    /// there, it also holds for the next line that has some.
    pub(super) fn read<'a>(source: &Source, comments: impl Iterator<Item = &'a str>) -> Self {
        let text = source.text();
        if !text.contains(ALLOW) {
            return Self::default();
        }
        let line_at = |offset: usize| source.locate(Span::new(offset, offset)).line();
        let mut codes = BTreeSet::new();
        let mut waiting_for_code: Vec<&str> = Vec::new();
        let mut last_code_line = 0;
        let mut previous_end = 0;
        let end_of_text = Span::new(text.len(), text.len());
        let spans = comments.map(|comment| source.span_of(comment));
        for span in spans.chain([end_of_text]) {
            let code = text[previous_end..span.range().start].trim_matches(is_blank);
            if !code.is_empty() {
                let code = source.span_of(code).range();
                let first_line = line_at(code.start);
                codes.extend(
                    waiting_for_code
                        .drain(..)
                        .map(|name| (first_line, name.into())),
                );
                last_code_line = line_at(code.end);
            }
            let line = line_at(span.range().start);
            for name in allowed_codes(source.slice(span)) {
                codes.insert((line, name.into()));
                if line != last_code_line {
                    waiting_for_code.push(name);
                }
            }
            previous_end = span.range().end;
        }
        let source = source.clone();
        Self(vec![Arc::new(Allowed { source, codes })])
    }

    pub(super) fn with(mut self, other: &Self) -> Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    /// Whether a comment allows the warning's code at one of its places.
    pub(super) fn cover(&self, warning: &Diagnostic) -> bool {
        let Some(code) = warning.code().filter(|_| !warning.is_error()) else {
            return false;
        };
        warning.locations().any(|place| {
            let mut of_source = self.0.iter().filter(|of| of.source.is(place.source()));
            of_source.any(|allowed| allowed.codes.contains(&(place.line(), code.into())))
        })
    }
}

/// The codes after `allow:`, for as long as commas join them. What follows is the author's reason.
fn allowed_codes(comment: &str) -> Vec<&str> {
    let is_of_code = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let words = comment.trim_start_matches(|letter: char| !letter.is_alphanumeric());
    let mut codes = Vec::new();
    let mut rest = words.strip_prefix(ALLOW);
    while let Some(list) = rest {
        let list = list.trim_start_matches(is_blank);
        let after = list.trim_start_matches(is_of_code);
        codes.push(&list[..list.len() - after.len()]);
        rest = after.trim_start_matches(is_blank).strip_prefix(',');
    }
    codes
}

/// The first warnings that no comment silences, and the number of the others.
#[derive(Clone, Debug, Default)]
pub(super) struct Warnings {
    silences: Silences,
    shown: Vec<Diagnostic>,
    left_out: usize,
}

impl Warnings {
    pub(super) fn new(silences: Silences) -> Self {
        Self {
            silences,
            ..Self::default()
        }
    }

    pub(super) fn silences(&self) -> &Silences {
        &self.silences
    }

    pub(super) fn shown(&self) -> &[Diagnostic] {
        &self.shown
    }

    pub(super) fn add(&mut self, warning: Diagnostic) {
        self.add_with(warning, |warning| warning);
    }

    /// Runs `complete`, which may be slow, only on a warning that will be shown.
    pub(super) fn add_with(
        &mut self,
        warning: Diagnostic,
        complete: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        let warning = warning.into_warning();
        if self.silences.cover(&warning) {
            return;
        }
        if self.shown.len() < MAX_WARNINGS {
            self.shown.push(complete(warning));
        } else {
            self.left_out += 1;
        }
    }

    /// The final list: `first`, then those so far, then a count of those that found no room.
    pub(super) fn finish(self, first: impl Iterator<Item = Diagnostic>) -> Self {
        let mut all = Self {
            left_out: self.left_out,
            ..Self::new(self.silences)
        };
        for warning in first.chain(self.shown) {
            all.add(warning);
        }
        if all.left_out > 0 {
            let summary = format!("{} more warnings are not shown", all.left_out);
            all.shown.push(Diagnostic::warning(summary));
        }
        all
    }
}
