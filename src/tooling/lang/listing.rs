//! A parsed program: its commands in order, each with its place in the source.

use super::{
    diagnostic::Diagnostic,
    limits::MAX_COMMANDS,
    source::{Source, Span},
};

pub(super) type Listing<Command> = Vec<(Command, Span)>;

/// Adds a command, unless the program has reached its limit.
pub(super) fn append<Command>(
    listing: &mut Listing<Command>,
    command: Command,
    span: Span,
    source: &Source,
) -> Result<(), Diagnostic> {
    if listing.len() == MAX_COMMANDS {
        let message = format!("the program grows past the limit of {MAX_COMMANDS} commands here");
        return Err(source
            .error(span, message)
            .with_hint("split it, or use a loop for what repeats"));
    }
    listing.push((command, span));
    Ok(())
}

/// `line` up to its `//` comment.
pub(super) fn without_comment(line: &str) -> &str {
    line.split_once("//").map_or(line, |(code, _)| code)
}

/// The comments of a language in which `opener` always starts one that runs to the end of its line.
pub(super) fn line_comments<'a>(
    source: &'a Source,
    opener: &'a str,
) -> impl Iterator<Item = &'a str> {
    let lines = source.text().lines();
    lines.filter_map(move |line| Some(&line[line.find(opener)?..]))
}

/// Whether `word` is decimal digits after an optional sign, whatever their size.
pub(super) fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}
