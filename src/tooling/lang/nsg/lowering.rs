//! NotSoGood's words to bytecode. Its values are longs, and each byte of its memory is a variable slot.

use super::parser::{
    Arithmetic, Comparison, MEMORY_BYTES, NOTHING_TO_TEST, OUTSIDE_MEMORY, OVERFLOW, Word,
};
use crate::{
    consensus::{
        bytecode::Label,
        error::ErrorKind,
        opcode::Opcode::{self, *},
    },
    tooling::lang::{
        compiled::Compiled,
        diagnostic::Diagnostic,
        emitter::Emitter,
        host::HostFunction,
        language::Language,
        listing::{Listing, line_comments},
        source::Source,
    },
};

pub(super) fn lower(words: &Listing<Word>, source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    out.read_comments(line_comments(source, "//"));
    let mut blocks = Vec::new();
    for (index, &(word, span)) in words.iter().enumerate() {
        lower_word(word, &mut blocks, out.at(span)?);
        // A comparison leaves an int, which only `do` can take as it is.
        let is_tested = matches!(words.get(index + 1), Some((Word::Do, _)));
        if matches!(word, Word::Comparison(_)) && !is_tested {
            out.op(Widen);
        }
    }
    out.finish(Language::Nsg)
}

/// `blocks` has an entry for each open block: for a `while`, where its test starts.
fn lower_word(word: Word, blocks: &mut Vec<Option<Label>>, out: &mut Emitter) {
    match word {
        Word::Number(number) => _ = out.long(number),
        Word::Arithmetic(operator) => {
            _ = out
                .on_fault(ErrorKind::Overflow, OVERFLOW)
                .op(arithmetic(operator))
        }
        Word::Comparison(operator) => _ = out.ops(comparison(operator)),
        Word::Dup => _ = out.op(Dup),
        Word::Drop => _ = out.op(Drop),
        Word::Swap => _ = out.op(Swap),
        Word::Over => _ = out.ops(&[TwoDup, Drop]),
        Word::TwoDup => _ = out.op(TwoDup),
        Word::Print => {
            out.call_host(HostFunction::FormatLong);
            out.call_host(HostFunction::WriteLine);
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
        Word::If => blocks.push(None),
        Word::While => {
            let test = out.label();
            out.bind(test);
            blocks.push(Some(test));
        }
        Word::Do => {
            _ = out
                .on_fault(ErrorKind::StackUnderflow, NOTHING_TO_TEST)
                .op(If)
        }
        Word::Else => _ = out.op(Else),
        Word::End => {
            if let Some(test) = blocks.pop().flatten() {
                out.jump(test);
            }
            out.op(Then);
        }
    }
}

fn arithmetic(operator: Arithmetic) -> Opcode {
    match operator {
        Arithmetic::Add => Add64,
        Arithmetic::Subtract => Sub64,
        Arithmetic::Multiply => Mul64,
    }
}

fn comparison(operator: Comparison) -> &'static [Opcode] {
    match operator {
        Comparison::Equal => &[Eq],
        Comparison::Unequal => &[Eq, Not],
        Comparison::Less => &[Lt64],
        Comparison::Greater => &[Gt64],
        Comparison::AtMost => &[Gt64, Not],
        Comparison::AtLeast => &[Lt64, Not],
    }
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
