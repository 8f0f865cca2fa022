//! Splits Forth source into words.

use std::{iter, mem};

use crate::tooling::lang::{
    diagnostic::Diagnostic,
    limits::MAX_WORDS,
    source::{Source, Span},
    text::is_blank,
};

/// What starts a text literal. The literal is one word, quotes included.
pub(super) const TEXT_OPENER: &str = ".\"";

fn stands_alone(letter: char) -> bool {
    matches!(letter, '[' | ']' | ',' | ':' | ';')
}

fn ends_word(letter: char) -> bool {
    is_blank(letter) || stands_alone(letter) || matches!(letter, '(' | '%')
}

/// Whether `text` would be read as one word.
pub(super) fn is_one_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(ends_word) && !text.starts_with(TEXT_OPENER)
}

/// Whether `."` starts a text in the middle of a word, as it does for Chalang.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum TextStart {
    #[default]
    AtWordStart,
    Anywhere,
}

impl TextStart {
    /// `Anywhere`, if that could make a difference to `source`.
    pub(super) fn widest_for(source: &Source) -> Self {
        let text = source.text();
        let is_in_word = |offset: usize| text[..offset].ends_with(|letter| !ends_word(letter));
        if text
            .match_indices(TEXT_OPENER)
            .any(|(offset, _)| is_in_word(offset))
        {
            Self::Anywhere
        } else {
            Self::AtWordStart
        }
    }

    fn word_length(self, rest: &str) -> usize {
        let is_end = |(offset, letter): &(usize, char)| {
            ends_word(*letter)
                || (self == Self::Anywhere && rest[*offset..].starts_with(TEXT_OPENER))
        };
        rest.char_indices()
            .find(is_end)
            .map_or(rest.len(), |(offset, _)| offset)
    }
}

/// The words and the comments of `source`, in order. Nothing follows an error.
pub(super) fn tokens(
    source: &Source,
    text_start: TextStart,
) -> impl Iterator<Item = Result<&str, Diagnostic>> {
    let mut rest = source.text();
    iter::from_fn(move || {
        let text = mem::take(&mut rest).trim_start_matches(is_blank);
        let length = match text.chars().next()? {
            '%' => Ok(text.find('\n').unwrap_or(text.len())),
            '(' => comment_length(source, text),
            first if stands_alone(first) => Ok(1),
            _ if text.starts_with(TEXT_OPENER) => text_length(source, text),
            _ => Ok(text_start.word_length(text)),
        };
        Some(length.map(|length| {
            rest = &text[length..];
            &text[..length]
        }))
    })
}

pub(super) fn is_comment(token: &str) -> bool {
    token.starts_with(['%', '('])
}

pub(super) fn comments(source: &Source, text_start: TextStart) -> impl Iterator<Item = &str> {
    tokens(source, text_start)
        .flatten()
        .filter(|token| is_comment(token))
}

pub(super) fn words(source: &Source, text_start: TextStart) -> Result<Vec<Span>, Diagnostic> {
    let mut words = Vec::new();
    for token in tokens(source, text_start) {
        let token = token?;
        if is_comment(token) {
            continue;
        }
        let span = source.span_of(token);
        if words.len() == MAX_WORDS {
            let message = format!("the source has more than the limit of {MAX_WORDS} words");
            return Err(source.error(span, message));
        }
        words.push(span);
    }
    Ok(words)
}

fn comment_length(source: &Source, rest: &str) -> Result<usize, Diagnostic> {
    rest.find(')').map(|end| end + 1).ok_or_else(|| {
        source
            .error(source.span_of(&rest[..1]), "this comment never ends")
            .with_hint("close it with `)`")
    })
}

fn text_length(source: &Source, rest: &str) -> Result<usize, Diagnostic> {
    let (opener, after) = rest.split_at(TEXT_OPENER.len());
    let mistake = |message: &str| -> Diagnostic {
        source
            .error(source.span_of(opener), message)
            .with_hint("write text as `.\" some text\"`")
    };
    if !after.starts_with(is_blank) {
        return Err(mistake("one space must follow `.\"`"));
    }
    let length = opener.len()
        + after
            .find('"')
            .ok_or_else(|| mistake("this text never ends"))?
        + 1;
    let space = after.chars().next().map_or(0, char::len_utf8);
    source.literal(source.span_of(&rest[opener.len() + space..length]))?;
    Ok(length)
}
