//! From text to tokens.

use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    source::{Source, Span},
    text::is_blank,
    toll::limits::MAX_TOKENS,
};

/// Those of two characters come first.
const SIGNS: &[&str] = &[
    "++", "==", "!=", "<=", ">=", "..", "+", "-", "*", "/", "%", "<", ">", "=", ".", ",", ";", ":",
    "(", ")", "[", "]", "{", "}",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// Letters and digits that begin with a digit.
    Number,
    /// A string, with its quotes.
    Text,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// The tokens, of which the last is the end, and the comments.
pub(super) fn tokens(source: &Source) -> Result<(Vec<Token>, Vec<Span>), Diagnostic> {
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    let mut rest = source.text().trim_start_matches(is_blank);
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("//") {
            let length = rest.find('\n').unwrap_or(rest.len());
            comments.push(source.span_of(&rest[..length]));
            length
        } else {
            let (kind, length) = token(source, rest, first)?;
            let span = source.span_of(&rest[..length]);
            if tokens.len() == MAX_TOKENS {
                let message = format!("the source passes the limit of {MAX_TOKENS} tokens here");
                return Err(source.error(span, message).with_hint("shorten it"));
            }
            tokens.push(Token { kind, span });
            length
        };
        rest = rest[length..].trim_start_matches(is_blank);
    }
    let end = tokens.last().map_or(0, |last| last.span.range().end);
    tokens.push(Token {
        kind: Kind::End,
        span: Span::new(end, end),
    });
    Ok((tokens, comments))
}

fn token(source: &Source, rest: &str, first: char) -> Result<(Kind, usize), Diagnostic> {
    let is_of_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    if is_of_word(first) {
        let length = rest.len() - rest.trim_start_matches(is_of_word).len();
        let is_number = first.is_ascii_digit();
        return Ok((if is_number { Kind::Number } else { Kind::Word }, length));
    }
    if first == '"' {
        return Ok((Kind::Text, text_length(source, rest)?));
    }
    let sign = SIGNS.iter().find(|sign| rest.starts_with(**sign));
    if let Some(sign) = sign.filter(|_| !rest.starts_with("/*")) {
        return Ok((Kind::Sign, sign.len()));
    }
    let letter = &rest[..first.len_utf8()];
    let hint = match first {
        '&' => "write `and`",
        '|' => "write `or`",
        '!' => "write `not`, or `!=`",
        '#' | '/' => "a comment runs from `//` to the end of the line",
        '\'' | '\u{201c}' | '\u{201d}' => "text stands between straight double quotes",
        _ => "outside comments and text, Toll is written in ASCII letters, digits and operators",
    };
    let message = format!("{} has no meaning here", quoted(letter));
    Err(source
        .error(source.span_of(letter), message)
        .with_hint(hint))
}

fn text_length(source: &Source, rest: &str) -> Result<usize, Diagnostic> {
    let mut letters = rest.char_indices().skip(1);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '"' => return Ok(at + 1),
            '\n' => break,
            '\\' if !matches!(letters.next(), Some((_, '"' | '\\'))) => {
                return Err(source
                    .error(source.span_of(&rest[at..=at]), "this escape is not known")
                    .with_hint(r#"the escapes are `\"` and `\\`; join other bytes as `++ 0x0a`"#));
            }
            _ => {}
        }
    }
    Err(source
        .error(source.span_of(&rest[..1]), "this text does not end")
        .with_hint("close it with `\"` on the same line"))
}
