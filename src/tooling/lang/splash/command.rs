//! What a SplashCode program is parsed to.

use crate::{
    consensus::{bytecode::Label, opcode::Opcode},
    tooling::lang::host::{HostFunction, literal::Literal},
};

/// An arithmetic word, as it is done on two INTs and on two FLOATs.
#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub(super) on_ints: Opcode,
    pub(super) on_floats: HostFunction,
}

#[derive(Clone)]
pub(super) enum Command {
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
