//! What a SplashCode program is parsed to.

use super::types::Guess;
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
    TxHash,
    /// The transaction's field with this number, as an INT.
    TxInt(u32),
    /// The same, as a STRING.
    TxString(u32),
    VerifySignature,
    /// Holds the opcode that orders two longs.
    Order(Opcode),
    Verify,
    /// If the values have these types, takes their tags off and goes to the label.
    IfTypesAre(Guess, Label),
}

impl Command {
    /// The label that it places or may go to.
    pub(super) fn label_mut(&mut self) -> Option<&mut Label> {
        match self {
            Self::If(label)
            | Self::IfHashIs(_, label)
            | Self::IfTypesAre(_, label)
            | Self::Place(label, _)
            | Self::Goto(label)
            | Self::Func(label) => Some(label),
            _ => None,
        }
    }
}
