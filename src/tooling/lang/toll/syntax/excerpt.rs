//! A piece of a source, as messages and summaries show it.

use crate::tooling::lang::{display::cut, text::is_blank};

/// How many characters are read for each one shown, so that no comment makes an excerpt slow.
const READ_PER_SHOWN: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Code,
    Text,
    Escape,
    Comment,
}

/// Whole tokens on one line, cut after `most` characters. Comments are left out, as on one line
/// they could pass for code.
pub(crate) fn one_line(tokens: &str, most: usize) -> String {
    let mut letters = tokens.chars().peekable();
    let (mut line, mut within) = (String::new(), Within::Code);
    for _ in 0..=most.saturating_mul(READ_PER_SHOWN) {
        let Some(letter) = letters.next() else {
            return cut(&line, most);
        };
        within = match (within, letter) {
            (Within::Code, '/') if letters.peek() == Some(&'/') => Within::Comment,
            (Within::Code, '"') | (Within::Escape, _) => Within::Text,
            (Within::Text, '\\') => Within::Escape,
            (Within::Text, '"') | (Within::Comment, '\n') => Within::Code,
            _ => within,
        };
        match within {
            Within::Comment => {}
            Within::Code if is_blank(letter) => line.extend((!line.ends_with(' ')).then_some(' ')),
            _ => line.push(letter),
        }
    }
    cut(&(line + "..."), most)
}
