//! SplashCode. A value whose type is known when compiling is a bare VM value; any other is tagged.

mod hex_digest;
mod lowering;
mod parser;
mod shape;
mod tagged;

use super::{
    compiled::Compiled,
    diagnostic::Diagnostic,
    emitter::Emitter,
    host::{HostFunction, literal::Literal},
    language::Language,
    source::Source,
};
use crate::consensus::{bytecode::Label, opcode::Opcode};

/// An arithmetic word, as it is done on two INTs and on two FLOATs.
#[derive(Clone, Copy)]
struct Operator {
    on_ints: Opcode,
    on_floats: HostFunction,
}

#[derive(Clone)]
enum Command {
    Push(Literal),
    Arithmetic(Operator),
    Drop,
    /// Copies the value that has this many above it.
    Pick(u32),
    /// Moves the value that has this many above it.
    Roll(u32),
    Hash,
    /// Goes to the label unless the top two values are equal.
    If(Label),
    /// `HASH, "digest", IF`, which needs no hex.
    IfHashIs(Box<[u8; 32]>, Label),
    /// Where jumps land: a `MARK` or `FUNC` with its name, an `ENDIF` or an `ENDFUNC`.
    Place(Label, Option<Box<str>>),
    Goto(Label),
    /// Skips a `FUNC`'s body.
    Func(Label),
    Fin,
    /// Holds the function that writes.
    Print(HostFunction),
    Input,
    Height,
    TotalCoins,
    Caller,
}

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    let commands = parser::parse(source, &mut out)?;
    lowering::lower(&commands, &mut out)?;
    out.finish(Language::Splash)
}

pub(super) fn compile_witness(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    for token in parser::tokens(source) {
        let literal = parser::literal(source, token)?.ok_or_else(|| {
            let hint =
                "a witness holds only INTs, FLOATs, STRINGs in double quotes, TRUE and FALSE";
            source
                .error(source.span_of(token), "this is not a literal")
                .with_hint(hint)
        })?;
        out.at(source.span_of(token))?.value(&literal.tagged());
    }
    out.finish(Language::Splash)
}
