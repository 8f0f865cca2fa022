//! Characters that make a source look other than it compiles, in any language.

use super::{
    diagnostic::Diagnostic,
    display::is_invisible,
    source::{Source, Span},
};

/// A warning for each, by its code point.
pub(super) fn warnings(source: &Source) -> impl Iterator<Item = Diagnostic> {
    let text = source.text();
    text.char_indices().filter_map(move |(offset, letter)| {
        let effect = effect(letter)?;
        let span = Span::new(offset, offset + letter.len_utf8());
        let (before, after) = (&text[..offset], &text[span.range().end..]);
        // A byte of a legacy code page is not the character that we show for it.
        if is_ordinary(before, letter, after) || source.first_guess(span).is_some() {
            return None;
        }
        let warning = Diagnostic::warning(format!("U+{:04X} {effect}", u32::from(letter)))
            .with_code("invisible_character")
            .at(source.locate(span))
            .with_hint("delete it, and read the line again: it may not say what it seemed to");
        Some(warning)
    })
}

fn effect(letter: char) -> Option<&'static str> {
    match letter {
        '\n' | '\t' => None,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            Some("is a bidirectional character, which changes the order in which this line shows")
        }
        '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
            Some("is an invisible character that may show as the end of a line, but is none")
        }
        _ if is_invisible(letter) || letter.is_control() => Some("is an invisible character"),
        _ => None,
    }
}

/// The uses that editors and languages make of such characters, and that hide nothing.
fn is_ordinary(before: &str, letter: char, after: &str) -> bool {
    let starts_line = before.is_empty() || before.ends_with('\n');
    let previous = before.chars().next_back();
    let is_symbol = |other: char| !other.is_ascii() && !other.is_alphanumeric();
    match letter {
        // Joining two files leaves a byte-order mark, and a form feed parts pages.
        '\u{feff}' | '\u{c}' => starts_line,
        // These choose how an emoji is drawn.
        '\u{fe0e}' | '\u{fe0f}' => previous.is_some_and(|it| is_symbol(it) && !is_invisible(it)),
        // This joins two emoji into one.
        '\u{200d}' => {
            let is_emoji = |other: char| is_symbol(other) && !is_invisible(other);
            previous.is_some_and(|it| is_emoji(it) || it == '\u{fe0f}')
                && after.starts_with(is_emoji)
        }
        _ => false,
    }
}
