//! What a Simplelang program is parsed to.

use crate::tooling::lang::listing::Listing;

/// A variable's place in [`Program::names`].
pub(super) type Variable = usize;

#[derive(Clone, Copy)]
pub(super) enum Argument {
    Constant(i32),
    Variable(Variable),
}

#[derive(Clone, Copy)]
pub(super) enum Command {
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

pub(super) struct Program<'a> {
    /// One command for each line of the source.
    pub(super) lines: Listing<Command>,
    pub(super) names: Vec<&'a str>,
}
