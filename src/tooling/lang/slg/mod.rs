//! Simplelang. Its values are ints, read as signed. Each variable has a slot, which holds the empty
//! list while the variable does not exist.

mod lowering;
mod parser;
mod variables;

use super::{compiled::Compiled, diagnostic::Diagnostic, listing::Listing, source::Source};

/// A variable's place in [`Program::names`].
type Variable = usize;

#[derive(Clone, Copy)]
enum Argument {
    Constant(i32),
    Variable(Variable),
}

#[derive(Clone, Copy)]
enum Command {
    Nothing,
    Declare(Variable, Argument),
    Add(Variable, Argument),
    Negate(Variable),
    Delete(Variable),
    Input(Variable),
    Print(Argument),
    Push(Argument),
    Pop(Option<Variable>),
    Jump {
        condition: Argument,
        target: Argument,
    },
    Call(Argument),
    Return(Argument),
    /// Declares the variable as the next line, and goes on at the line `end`.
    DeclareAndSkip {
        variable: Variable,
        end: usize,
    },
    PrintVariables,
}

struct Program<'a> {
    /// One command for each line of the source.
    lines: Listing<Command>,
    names: Vec<&'a str>,
}

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    lowering::lower(&parser::parse(source)?, source)
}
