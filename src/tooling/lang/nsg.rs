//! NotSoGood. Its values are longs, and each byte of its memory is a variable slot.

use super::{
    compiled::Compiled,
    diagnostic::{Diagnostic, quoted},
    display::suggest,
    emitter::Emitter,
    host::HostFunction,
    language::Language,
    listing::{Listing, append, is_integer, line_comments, without_comment},
    source::{Source, Span},
    text::is_blank,
};
use crate::consensus::{
    bytecode::Label,
    error::ErrorKind,
    opcode::Opcode::{self, *},
};

const MEMORY_BYTES: i64 = 64_000;
const OUTSIDE_MEMORY: &str = "this address is outside the 64,000 bytes of memory";

#[derive(Clone, Copy)]
enum Word {
    Number(i64),
    Shuffle(&'static [Opcode]),
    Arithmetic(Opcode),
    /// These opcodes leave an int flag.
    Comparison(&'static [Opcode]),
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
    ("+", Word::Arithmetic(Add64)),
    ("-", Word::Arithmetic(Sub64)),
    ("*", Word::Arithmetic(Mul64)),
    ("=", Word::Comparison(&[Eq])),
    ("!=", Word::Comparison(&[Eq, Not])),
    ("<", Word::Comparison(&[Lt64])),
    (">", Word::Comparison(&[Gt64])),
    ("<=", Word::Comparison(&[Gt64, Not])),
    (">=", Word::Comparison(&[Lt64, Not])),
    ("dup", Word::Shuffle(&[Dup])),
    ("drop", Word::Shuffle(&[Drop])),
    ("swap", Word::Shuffle(&[Swap])),
    ("over", Word::Shuffle(&[TwoDup, Drop])),
    ("2dup", Word::Shuffle(&[TwoDup])),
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

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Test,
    Body,
    Alternative,
}

/// An `if` or `while` that has not met its `end`.
struct Block {
    opened: Span,
    /// Where a `while` starts again.
    test: Option<Label>,
    stage: Stage,
}

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    let words = parse(source)?;
    let mut out = Emitter::new(source);
    out.read_comments(line_comments(source, "//"));
    let mut blocks: Vec<Block> = Vec::new();
    for (index, &(word, span)) in words.iter().enumerate() {
        out.at(span)?;
        let is_tested = matches!(words.get(index + 1), Some((Word::Do, _)));
        lower(word, span, is_tested, &mut blocks, &mut out).map_err(|hint| {
            source
                .error(
                    span,
                    format!("{} is out of place", quoted(source.slice(span))),
                )
                .with_hint(hint)
        })?;
    }
    if let Some(Block { opened, .. }) = blocks.pop() {
        let message = format!("this {} has no `end`", quoted(source.slice(opened)));
        return Err(source
            .error(opened, message)
            .with_hint("a block is `if` or `while`, a test, `do`, a body and `end`"));
    }
    out.finish(Language::Nsg)
}

fn parse(source: &Source) -> Result<Listing<Word>, Diagnostic> {
    let mut words = Listing::new();
    let texts = source
        .text()
        .lines()
        .flat_map(|line| without_comment(line).split(is_blank));
    for text in texts.filter(|text| !text.is_empty()) {
        let span = source.span_of(text);
        let word = match WORDS.iter().find(|(name, _)| *name == text) {
            Some((_, word)) => *word,
            None if is_integer(text) => Word::Number(text.parse().map_err(|_| {
                source
                    .error(span, "this number does not fit in 64 bits")
                    .with_hint("values are signed 64-bit numbers")
            })?),
            None => {
                return Err(source
                    .error(span, format!("unknown word {}", quoted(text)))
                    .with_hint("white space separates words, and a comment starts with `//`")
                    .with_suggestion(suggest(text, WORDS.iter().map(|(name, _)| *name))));
            }
        };
        append(&mut words, word, span, source)?;
    }
    Ok(words)
}

/// `is_tested` says that `do` comes next. The error is a hint on a word that is out of place.
fn lower(
    word: Word,
    span: Span,
    is_tested: bool,
    blocks: &mut Vec<Block>,
    out: &mut Emitter,
) -> Result<(), &'static str> {
    match word {
        Word::Number(number) => _ = out.long(number),
        Word::Shuffle(opcodes) => _ = out.ops(opcodes),
        Word::Arithmetic(opcode) => {
            out.on_fault(ErrorKind::Overflow, "the result does not fit in 64 bits")
                .op(opcode);
        }
        Word::Comparison(opcodes) if is_tested => _ = out.ops(opcodes),
        Word::Comparison(opcodes) => _ = out.ops(opcodes).op(Widen),
        Word::Print => {
            _ = out
                .call_host(HostFunction::FormatLong)
                .call_host(HostFunction::WriteLine)
        }
        Word::Load => {
            slot_of_address(out);
            // A slot that was never written holds the empty list.
            out.ops(&[Fetch, IsList, If, Drop]).long(0).op(Then);
        }
        Word::Store => {
            out.long(0xff).ops(&[BitAnd, Swap]);
            slot_of_address(out);
            out.op(Store);
        }
        Word::If => blocks.push(Block {
            opened: span,
            test: None,
            stage: Stage::Test,
        }),
        Word::While => {
            let test = out.label();
            out.bind(test);
            blocks.push(Block {
                opened: span,
                test: Some(test),
                stage: Stage::Test,
            });
        }
        Word::Do => {
            let block = blocks.last_mut().filter(|block| block.stage == Stage::Test);
            block
                .ok_or("each `do` needs an `if` or `while` before its test")?
                .stage = Stage::Body;
            out.on_fault(ErrorKind::StackUnderflow, "`do` finds no value to test")
                .op(If);
        }
        Word::Else => {
            let block = blocks
                .last_mut()
                .filter(|block| block.stage == Stage::Body && block.test.is_none());
            block
                .ok_or("`else` stands once between the `do` and `end` of an `if`")?
                .stage = Stage::Alternative;
            out.op(Else);
        }
        Word::End => {
            let block = blocks.pop().filter(|block| block.stage != Stage::Test);
            if let Some(test) = block
                .ok_or("`end` closes an `if` or `while` that has had its `do`")?
                .test
            {
                out.jump(test);
            }
            out.op(Then);
        }
    }
    Ok(())
}

/// `address -- slot`
fn slot_of_address(out: &mut Emitter) {
    out.op(Dup).long(0).op(Lt64);
    out.fail_if(OUTSIDE_MEMORY)
        .op(Dup)
        .long(MEMORY_BYTES - 1)
        .op(Gt64);
    out.fail_if(OUTSIDE_MEMORY).op(Narrow).int(1).op(Add);
    out.on_fault(
        ErrorKind::OutOfRange,
        "the policy has no variable slot for this byte of memory",
    );
}
