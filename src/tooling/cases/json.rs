//! JSON as people save it, with errors that name the place and suggest a key.

use std::{borrow::Cow, io::BufRead};

use serde::de::DeserializeOwned;

use super::{
    error::{MAX_RECORD_BYTES, Position, ReadError},
    lines::Lines,
};
use crate::{
    Facts, Policy,
    lang::{printable, suggest},
    tooling::lang::display::cut,
    transaction::{Chain, CoinFile, TransactionFile},
};

const MAX_MESSAGE_CHARS: usize = 300;

/// Reads a policy file: one JSON object, of at most [`MAX_RECORD_BYTES`].
///
/// ```
/// let policy = tollscript::cases::read_policy(&br#"{"preset": "contract", "loops": false}"#[..])?;
/// assert!(policy.functions && !policy.loops);
/// # Ok::<(), tollscript::cases::ReadError>(())
/// ```
///
/// # Errors
/// The input fails or is no such object.
pub fn read_policy(input: impl BufRead) -> Result<Policy, ReadError> {
    read_document(input)
}

/// Reads a context file: one JSON object, of at most [`MAX_RECORD_BYTES`].
///
/// ```
/// assert_eq!(tollscript::cases::read_context(&br#"{"height": 7}"#[..])?.height, Some(7));
/// # Ok::<(), tollscript::cases::ReadError>(())
/// ```
///
/// # Errors
/// The input fails or is no such object.
pub fn read_context(input: impl BufRead) -> Result<Facts, ReadError> {
    read_document(input)
}

/// Reads a transaction file: one JSON object, of at most [`MAX_RECORD_BYTES`].
///
/// # Errors
/// The input fails or is no such object.
pub fn read_transaction(input: impl BufRead) -> Result<TransactionFile, ReadError> {
    read_document(input)
}

/// Reads a coin file: one JSON object, of at most [`MAX_RECORD_BYTES`].
///
/// # Errors
/// The input fails or is no such object.
pub fn read_coins(input: impl BufRead) -> Result<CoinFile, ReadError> {
    read_document(input)
}

/// Reads a signers' file: one JSON object, of at most [`MAX_RECORD_BYTES`].
///
/// # Errors
/// The input fails or is no such object.
#[cfg(feature = "wallet")]
pub fn read_signers(input: impl BufRead) -> Result<crate::toll::SignersFile, ReadError> {
    read_document(input)
}

/// Reads a chain's parameters: what a transaction file has as `chain`.
///
/// # Errors
/// The input fails or is no such object.
pub fn read_chain(input: impl BufRead) -> Result<Chain, ReadError> {
    read_document(input)
}

fn read_document<T: DeserializeOwned>(input: impl BufRead) -> Result<T, ReadError> {
    let mut lines = Lines::new(input)?;
    let (mut text, mut line) = (String::new(), String::new());
    while lines.read(&mut line)? {
        if text.len() + line.len() > MAX_RECORD_BYTES {
            let most = MAX_RECORD_BYTES >> 20;
            return Err(ReadError::new(
                None,
                format_args!("the file is larger than {most} MiB"),
            ));
        }
        text.extend([&line, "\n"]);
    }
    if is_blank(&text) {
        return Err(ReadError::new(
            None,
            "the file is empty: expected a JSON object",
        ));
    }
    parse(text.trim_end(), 1)
}

/// White space of any kind, and the invisible marks that editors and `cat` leave between records.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(is_space)
}

/// Parses `text`, which starts on the file's line `first_line`.
pub(super) fn parse<T: DeserializeOwned>(text: &str, first_line: u64) -> Result<T, ReadError> {
    let text = with_plain_spaces(text);
    serde_json::from_str(&text).map_err(|error| {
        // A check of the whole object has no line. It is not the first, unless that is the only one.
        if error.line() == 0 && text.contains('\n') {
            return ReadError::new(None, describe(&error, ""));
        }
        let lines_before = error.line().saturating_sub(1);
        let line = text.split('\n').nth(lines_before).unwrap_or_default();
        let position = Position::Line(first_line + lines_before as u64);
        ReadError::new(position, describe(&error, line))
    })
}

/// What is wrong on `line`, with its column in characters, where serde counts bytes.
fn describe(error: &serde_json::Error, line: &str) -> String {
    let place = format!(" at line {} column {}", error.line(), error.column());
    let message = error.to_string();
    let message = reworded(message.strip_suffix(&place).unwrap_or(&message));
    let read = line
        .char_indices()
        .take_while(|(at, _)| *at < error.column());
    let Some(((at, character), column)) = read.zip(1_usize..).last() else {
        return message;
    };
    if !error.is_syntax() {
        return format!("{message} (column {column})");
    }
    let (found, hint) = (printable(&cut(&line[at..], 12)), syntax_hint(character));
    format!("not valid JSON at `{found}`: {message} (column {column}){hint}")
}

fn syntax_hint(character: char) -> &'static str {
    match character {
        '\'' | '‘' | '’' | '“' | '”' | '„' => "; JSON needs straight double quotes",
        '/' | '#' => "; JSON has no comments",
        _ => "",
    }
}

/// Outside strings, turns each space that JSON does not know into one that it does.
fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains('\u{1a}') {
        return text.into();
    }
    let (mut in_string, mut escaped) = (false, false);
    let plain = |character: char| -> char {
        in_string ^= character == '"' && !escaped;
        escaped = in_string && !escaped && character == '\\';
        if !in_string && character != '\n' && is_space(character) {
            ' '
        } else {
            character
        }
    };
    text.chars().map(plain).collect()
}

/// Puts serde's message in a user's words, at a length that fits a screen.
fn reworded(message: &str) -> String {
    let unknown = |prefix: &str, noun: &str| -> Option<String> {
        let (found, expected) = message.strip_prefix(prefix)?.rsplit_once("`, expected ")?;
        let found = shortened(found);
        let known = expected.split('`').skip(1).step_by(2);
        Some(match suggest(&found, known) {
            Some(nearest) => format!("unknown {noun} `{found}`: did you mean `{nearest}`?"),
            None => format!("unknown {noun} `{found}`: expected {}", shortened(expected)),
        })
    };
    unknown("unknown field `", "key")
        .or_else(|| unknown("unknown variant `", "name"))
        .unwrap_or_else(|| {
            shortened(message)
                .replace("duplicate field", "repeated key")
                .replace("missing field", "missing key")
                .replace("EOF while parsing", "the text ends inside")
                .replace("expected u32", "expected a whole number from 0 to 2^32 - 1")
                .replace("expected u64", "expected a whole number from 0 to 2^64 - 1")
                .replace(
                    "expected i32",
                    "expected a whole number from -2^31 to 2^31 - 1",
                )
        })
}

/// The start of `text`, with control characters escaped.
fn shortened(text: &str) -> String {
    printable(&cut(text, MAX_MESSAGE_CHARS))
}
