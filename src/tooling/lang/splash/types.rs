//! SplashCode's types, and guesses at them.

use crate::tooling::lang::host::literal::{FLOAT_TAG, INT_TAG, Literal, STRING_TAG};

/// How many values at the top of the stack have their types followed. Being fixed, it keeps the
/// analysis and the code linear.
pub(super) const FOLLOWED: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Float,
    String,
    Boolean,
    /// Tagged, if it is there at all. One from a witness may be malformed.
    Unknown,
}

impl Type {
    pub(super) fn of(literal: &Literal) -> Self {
        match literal {
            Literal::Int(_) => Self::Int,
            Literal::Float(_) => Self::Float,
            Literal::String(_) => Self::String,
            Literal::Boolean(_) => Self::Boolean,
        }
    }

    /// The tag that a value of this type lacks while it is bare.
    pub(super) fn tag(self) -> Option<u32> {
        match self {
            Self::Int => Some(INT_TAG),
            Self::Float => Some(FLOAT_TAG),
            Self::String => Some(STRING_TAG),
            Self::Boolean | Self::Unknown => None,
        }
    }
}

/// A type for some of the followed values, top first. The others are `Unknown`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Guess([Type; FOLLOWED as usize]);

impl Guess {
    pub(super) const NOTHING: Self = Self([Type::Unknown; FOLLOWED as usize]);

    /// The first guess at a value stands.
    pub(super) fn add(&mut self, depth: u32, guessed: Type) {
        if self.0[depth as usize] == Type::Unknown {
            self.0[depth as usize] = guessed;
        }
    }

    /// Each guess, after the number of values above its value.
    pub(super) fn iter(self) -> impl Iterator<Item = (u32, Type)> {
        (0..)
            .zip(self.0)
            .filter(|(_, guessed)| *guessed != Type::Unknown)
    }
}
