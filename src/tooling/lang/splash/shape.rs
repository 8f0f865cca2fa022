//! The types at the top of the stack, as far as they are known before the program runs.

use std::collections::HashMap;

use super::command::Command;
use crate::{
    consensus::bytecode::Label,
    tooling::lang::{
        host::literal::{FLOAT_TAG, INT_TAG, Literal, STRING_TAG},
        listing::Listing,
    },
};

/// How many values are followed. Being fixed, it keeps the analysis and the code linear.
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
    fn of(literal: &Literal) -> Self {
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

/// The top of the stack comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape([Type; FOLLOWED as usize]);

impl Shape {
    pub(super) const UNKNOWN: Self = Self([Type::Unknown; FOLLOWED as usize]);

    /// The type of the value that has `depth` values above it.
    pub(super) fn at(&self, depth: u32) -> Type {
        self.0.get(depth as usize).copied().unwrap_or(Type::Unknown)
    }

    /// What arithmetic on the top two values gives, if it gives anything.
    pub(super) fn arithmetic_result(&self, has_floats: bool) -> Type {
        match (self.at(1), self.at(0)) {
            (Type::Float, _) | (_, Type::Float) => Type::Float,
            (Type::Unknown, _) | (_, Type::Unknown) if has_floats => Type::Unknown,
            _ => Type::Int,
        }
    }

    /// Forgets the deepest type if `command` pushes its value out of sight, and gives that type.
    pub(super) fn make_room(&mut self, command: &Command) -> Type {
        use Command::*;
        match command {
            Push(_) | Pick(_) | Roll(FOLLOWED..) | Input | Height | TotalCoins | Caller => {
                std::mem::replace(&mut self.0[FOLLOWED as usize - 1], Type::Unknown)
            }
            _ => Type::Unknown,
        }
    }

    /// Follows `command`, for which there must be room.
    pub(super) fn apply(&mut self, command: &Command, has_floats: bool) {
        use Command::*;
        let (popped, pushed) = match *command {
            Push(ref literal) => (0, Some(Type::of(literal))),
            Arithmetic(_) => (2, Some(self.arithmetic_result(has_floats))),
            Drop | IfHashIs(..) => (1, None),
            If(_) => (2, None),
            Roll(depth @ ..FOLLOWED) => return self.0[..=depth as usize].rotate_right(1),
            Pick(depth) | Roll(depth) => (0, Some(self.at(depth))),
            Hash => (1, Some(Type::String)),
            Input => (0, Some(Type::Unknown)),
            Height | TotalCoins => (0, Some(Type::Int)),
            Caller => (0, Some(Type::String)),
            Place(..) | Goto(_) | Func(_) | Fin | Print(_) => return,
        };
        self.0[..popped].fill(Type::Unknown);
        self.0.rotate_left(popped);
        if let Some(pushed) = pushed {
            self.0.rotate_right(1);
            self.0[0] = pushed;
        }
    }

    fn agreed_with(self, other: Self) -> Self {
        Self(std::array::from_fn(|depth| {
            if self.0[depth] == other.0[depth] {
                self.0[depth]
            } else {
                Type::Unknown
            }
        }))
    }
}

/// For each place that can be reached, what all the ways to it agree on.
///
/// A place is visited again only when it forgets a type, so at most [`FOLLOWED`] times more.
pub(super) fn at_places(commands: &Listing<Command>, has_floats: bool) -> HashMap<Label, Shape> {
    let starts: HashMap<Label, usize> = commands
        .iter()
        .zip(1..)
        .filter_map(|((command, _), next)| {
            if let Command::Place(label, _) = command {
                Some((*label, next))
            } else {
                None
            }
        })
        .collect();
    let mut shapes: HashMap<Label, Shape> = HashMap::new();
    let mut pending = vec![(0, Shape::UNKNOWN)];
    while let Some((start, mut shape)) = pending.pop() {
        for (command, _) in &commands[start..] {
            shape.make_room(command);
            shape.apply(command, has_floats);
            let (target, goes_on) = match *command {
                Command::If(label) | Command::IfHashIs(_, label) => (label, true),
                Command::Goto(label) | Command::Func(label) | Command::Place(label, _) => {
                    (label, false)
                }
                Command::Fin => break,
                _ => continue,
            };
            let agreed = shapes
                .get(&target)
                .map_or(shape, |known| known.agreed_with(shape));
            if shapes.insert(target, agreed) != Some(agreed) {
                pending.extend(starts.get(&target).map(|start| (*start, agreed)));
            }
            if !goes_on {
                break;
            }
        }
    }
    shapes
}
