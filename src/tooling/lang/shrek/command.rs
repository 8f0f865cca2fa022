//! What a SHREK program is parsed to.

/// A function number or jump type that is `None` is popped at run time.
#[derive(Clone, Copy)]
pub(super) enum Command<'a> {
    Push(i32),
    Bump(i32),
    Pop,
    Call(Option<i32>),
    Jump(Option<i32>, &'a str),
    Label(&'a str),
}

/// The built-in functions, in the order of their numbers. Higher numbers are the embedder's.
#[derive(Clone, Copy)]
pub(super) enum BuiltIn {
    Input,
    Output,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Double,
    Negate,
    Square,
    Clone,
}

impl BuiltIn {
    pub(super) const ALL: [Self; 11] = {
        use BuiltIn::*;
        [
            Input, Output, Add, Subtract, Multiply, Divide, Remainder, Double, Negate, Square,
            Clone,
        ]
    };

    pub(super) fn from_number(number: i32) -> Option<Self> {
        Self::ALL.get(usize::try_from(number).ok()?).copied()
    }
}
