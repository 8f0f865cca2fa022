//! NotSoGood's text to words, in blocks that nest.

use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    display::suggest,
    listing::{Listing, append, is_integer, without_comment},
    source::Source,
    text::is_blank,
};

pub(super) const MEMORY_BYTES: i64 = 64_000;
pub(super) const OUTSIDE_MEMORY: &str = "this address is outside the 64,000 bytes of memory";
pub(super) const OVERFLOW: &str = "the result does not fit in 64 bits";
pub(super) const NOTHING_TO_TEST: &str = "`do` finds no value to test";

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

#[derive(Clone, Copy)]
pub(super) enum Word {
    Number(i64),
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Dup,
    Drop,
    Swap,
    Over,
    TwoDup,
    Print,
    Load,
    Store,
    If,
    While,
    Do,
    Else,
    End,
}

const WORDS: &[(&str, Word)] = &[
    ("+", Word::Arithmetic(Arithmetic::Add)),
    ("-", Word::Arithmetic(Arithmetic::Subtract)),
    ("*", Word::Arithmetic(Arithmetic::Multiply)),
    ("=", Word::Comparison(Comparison::Equal)),
    ("!=", Word::Comparison(Comparison::Unequal)),
    ("<", Word::Comparison(Comparison::Less)),
    (">", Word::Comparison(Comparison::Greater)),
    ("<=", Word::Comparison(Comparison::AtMost)),
    (">=", Word::Comparison(Comparison::AtLeast)),
    ("dup", Word::Dup),
    ("drop", Word::Drop),
    ("swap", Word::Swap),
    ("over", Word::Over),
    ("2dup", Word::TwoDup),
    ("print", Word::Print),
    ("mem", Word::Number(0)),
    ("load8", Word::Load),
    ("store8", Word::Store),
    ("if", Word::If),
    ("while", Word::While),
    ("do", Word::Do),
    ("else", Word::Else),
    ("end", Word::End),
];

/// The words of `source`. Every block is whole: `if` or `while`, `do`, for an `if` perhaps `else`,
/// and `end`.
pub(super) fn parse(source: &Source) -> Result<Listing<Word>, Diagnostic> {
    let mut words = Listing::new();
    let lines = source.text().lines();
    let texts = lines.flat_map(|line| without_comment(line).split(is_blank));
    for text in texts.filter(|text| !text.is_empty()) {
        append(
            &mut words,
            word(text, source)?,
            source.span_of(text),
            source,
        )?;
    }
    check_blocks(&words, source)?;
    Ok(words)
}

fn word(text: &str, source: &Source) -> Result<Word, Diagnostic> {
    if let Some((_, word)) = WORDS.iter().find(|(name, _)| *name == text) {
        return Ok(*word);
    }
    let span = source.span_of(text);
    match text.parse() {
        Ok(number) => Ok(Word::Number(number)),
        Err(_) if is_integer(text) => Err(source
            .error(span, "this number does not fit in 64 bits")
            .with_hint("values are signed 64-bit numbers")),
        Err(_) => Err(source
            .error(span, format!("unknown word {}", quoted(text)))
            .with_hint("white space separates words, and a comment starts with `//`")
            .with_suggestion(suggest(text, WORDS.iter().map(|(name, _)| *name)))),
    }
}

/// How far an open block has come.
#[derive(Clone, Copy)]
enum Stage {
    IfTest,
    IfBody,
    Alternative,
    WhileTest,
    WhileBody,
}

fn check_blocks(words: &Listing<Word>, source: &Source) -> Result<(), Diagnostic> {
    let mut open: Listing<Stage> = Vec::new();
    for &(word, span) in words {
        let out_of_place = |hint: &str| {
            let message = format!("{} is out of place", quoted(source.slice(span)));
            Err(source.error(span, message).with_hint(hint))
        };
        match (word, open.last_mut().map(|(stage, _)| stage)) {
            (Word::If, _) => open.push((Stage::IfTest, span)),
            (Word::While, _) => open.push((Stage::WhileTest, span)),
            (Word::Do, Some(stage @ Stage::IfTest)) => *stage = Stage::IfBody,
            (Word::Do, Some(stage @ Stage::WhileTest)) => *stage = Stage::WhileBody,
            (Word::Do, _) => {
                return out_of_place("each `do` needs an `if` or `while` before its test");
            }
            (Word::Else, Some(stage @ Stage::IfBody)) => *stage = Stage::Alternative,
            (Word::Else, _) => {
                return out_of_place("`else` stands once between the `do` and `end` of an `if`");
            }
            (Word::End, Some(Stage::IfBody | Stage::Alternative | Stage::WhileBody)) => {
                _ = open.pop()
            }
            (Word::End, _) => {
                return out_of_place("`end` closes an `if` or `while` that has had its `do`");
            }
            _ => {}
        }
    }
    let Some(&(_, opener)) = open.last() else {
        return Ok(());
    };
    let message = format!("this {} has no `end`", quoted(source.slice(opener)));
    Err(source
        .error(opener, message)
        .with_hint("a block is `if` or `while`, a test, `do`, a body and `end`"))
}
