//! Showing what users wrote, and what scripts built, safely and briefly.

use crate::consensus::value::{MAX_DEPTH, Value};

/// Escapes control characters, and those that are invisible or reorder a line, so that text from
/// a file stays text on a terminal.
///
/// ```
/// assert_eq!(tollscript::lang::printable("a\x1b[2J"), "a\\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_invisible(letter) || letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// Whether `letter` shows as nothing, or changes the order or the lines in which others show. These
/// are Unicode's default ignorable code points, its line separators and its annotation marks.
pub(super) fn is_invisible(letter: char) -> bool {
    matches!(
        letter,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}'..='\u{1160}' | '\u{17b4}'..='\u{17b5}'
        | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}'
        | '\u{fff0}'..='\u{fffb}' | '\u{1bca0}'..='\u{1bca3}' | '\u{1d173}'..='\u{1d17a}'
        | '\u{e0000}'..='\u{e0fff}'
    )
}

/// The first `most` characters of `text`, and `...` if there are more.
pub(crate) fn cut(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Writes `value` as Forth source does, and stops soon after `max_chars`. Its time depends on
/// `max_chars` only, however large the value is by sharing.
///
/// ```
/// use tollscript::{Value, lang::show_value};
///
/// let value = Value::list([Value::int(7), Value::long(-2), Value::binary(&[0xab; 99])]);
/// assert_eq!(show_value(&value, 22), "[7, long -2, 0xabababab... (99 bytes)]");
/// ```
pub fn show_value(value: &Value, max_chars: usize) -> String {
    let mut shown = String::new();
    write_value(&mut shown, value, max_chars, MAX_DEPTH);
    shown
}

fn write_value(shown: &mut String, value: &Value, max_chars: usize, levels_left: u32) {
    if let Some(elements) = value.as_list() {
        shown.push('[');
        for (index, element) in elements.enumerate() {
            if index > 0 {
                shown.push_str(", ");
            }
            if shown.len() >= max_chars || levels_left == 0 {
                shown.push_str("...");
                break;
            }
            write_value(shown, element, max_chars, levels_left - 1);
        }
        shown.push(']');
    } else if let Some(number) = value.as_int() {
        shown.push_str(&number.to_string());
    } else if let Some(number) = value.as_long() {
        shown.push_str(&format!("long {number}"));
    } else {
        let bytes = value.as_bytes().unwrap_or_default();
        let room = (max_chars.saturating_sub(shown.len() + 2) / 2).max(4);
        shown.push_str("0x");
        shown.push_str(&hex::encode(&bytes[..bytes.len().min(room)]));
        if bytes.len() > room {
            shown.push_str(&format!("... ({} bytes)", bytes.len()));
        }
    }
}

/// The candidate that `word` is most likely a misspelling of, if any is close. Of equally close
/// ones it gives the first in alphabetical order.
///
/// ```
/// assert_eq!(tollscript::lang::suggest("DUP", ["drop", "dup"]), Some("dup"));
/// assert_eq!(tollscript::lang::suggest("owner", ["drop", "dup"]), None);
/// ```
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing takes the product of two lengths.
    const LONGEST_WORD: usize = 64;
    if word.len() > LONGEST_WORD {
        return None;
    }
    let word = word.to_lowercase();
    let letters = word.chars().count();
    let allowed = (letters / 3).clamp(1, 3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(letters) <= allowed)
        .map(|candidate| {
            (
                strsim::osa_distance(&word, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| *distance <= allowed && *distance < letters)
        .min()
        .map(|(_, candidate)| candidate)
}
