//! The types at the top of the stack, as far as they are known before the program runs.

use std::collections::HashMap;

use super::{
    command::Command,
    types::{FOLLOWED, Guess, Type},
};
use crate::{
    consensus::bytecode::Label,
    tooling::lang::{host::literal::Literal, listing::Listing},
};

/// What a command does to the stack.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    Replace {
        popped: usize,
        pushed: Option<Type>,
    },
    /// Copies the value at this depth to the top.
    Copy(u32),
    /// Moves it there.
    Move(u32),
}

impl Effect {
    /// Does it to what is known of each value, top first. `unknown` stands for one out of sight.
    pub(super) fn apply<T: Copy>(self, values: &mut [T], unknown: T, describe: impl Fn(Type) -> T) {
        let (popped, pushed) = match self {
            Self::Move(depth @ ..FOLLOWED) => return values[..=depth as usize].rotate_right(1),
            Self::Move(depth) | Self::Copy(depth) => {
                (0, Some(*values.get(depth as usize).unwrap_or(&unknown)))
            }
            Self::Replace { popped, pushed } => (popped, pushed.map(describe)),
        };
        values[..popped].fill(unknown);
        values.rotate_left(popped);
        if let Some(pushed) = pushed {
            values.rotate_right(1);
            values[0] = pushed;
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
        match self.effect(command, false) {
            Effect::Replace {
                popped: 0,
                pushed: Some(_),
            }
            | Effect::Copy(_)
            | Effect::Move(FOLLOWED..) => {
                std::mem::replace(&mut self.0[FOLLOWED as usize - 1], Type::Unknown)
            }
            _ => Type::Unknown,
        }
    }

    pub(super) fn effect(&self, command: &Command, has_floats: bool) -> Effect {
        use Command::*;
        let (popped, pushed) = match *command {
            Pick(depth) => return Effect::Copy(depth),
            Roll(depth) => return Effect::Move(depth),
            Push(ref literal) => (0, Some(Type::of(literal))),
            Arithmetic(_) => (2, Some(self.arithmetic_result(has_floats))),
            Order(_) => (2, Some(Type::Boolean)),
            VerifySignature => (3, Some(Type::Boolean)),
            Drop | IfHashIs(..) | Verify => (1, None),
            If(_) => (2, None),
            Hash => (1, Some(Type::String)),
            Input => (0, Some(Type::Unknown)),
            Height | TotalCoins | TxInt(_) => (0, Some(Type::Int)),
            Caller | TxHash | TxString(_) => (0, Some(Type::String)),
            Place(..) | Goto(_) | Func(_) | Fin | Print(_) | IfTypesAre(..) => (0, None),
        };
        Effect::Replace { popped, pushed }
    }

    /// Follows `command`, for which there must be room.
    pub(super) fn apply(&mut self, command: &Command, has_floats: bool) {
        self.effect(command, has_floats)
            .apply(&mut self.0, Type::Unknown, |pushed| pushed);
    }

    /// This shape once `guess` has proved true, unless it cannot.
    pub(super) fn confirming(mut self, guess: Guess) -> Option<Self> {
        for (depth, guessed) in guess.iter() {
            if ![guessed, Type::Unknown].contains(&self.at(depth)) {
                return None;
            }
            self.0[depth as usize] = guessed;
        }
        Some(self)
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

/// Without a FLOAT literal or `INPUT`, arithmetic takes only INTs, and so needs no host.
pub(super) fn has_floats(commands: &Listing<Command>) -> bool {
    let brings_float =
        |command: &Command| matches!(command, Command::Input | Command::Push(Literal::Float(_)));
    commands.iter().any(|(command, _)| brings_float(command))
}

/// For each place that can be reached, what all the ways to it agree on.
///
/// A place is visited again only when it forgets a type, so at most [`FOLLOWED`] times more.
pub(super) fn at_places(commands: &Listing<Command>, has_floats: bool) -> HashMap<Label, Shape> {
    let mut starts: HashMap<Label, usize> = HashMap::new();
    for (index, (command, _)) in commands.iter().enumerate() {
        if let Command::Place(label, _) = command {
            starts.insert(*label, index + 1);
        }
    }
    let mut shapes: HashMap<Label, Shape> = HashMap::new();
    let mut pending = vec![(0, Shape::UNKNOWN)];
    while let Some((start, mut shape)) = pending.pop() {
        for (command, _) in &commands[start..] {
            shape.make_room(command);
            shape.apply(command, has_floats);
            let (target, arriving, goes_on) = match *command {
                Command::If(label) | Command::IfHashIs(_, label) => (label, shape, true),
                Command::IfTypesAre(guess, label) => match shape.confirming(guess) {
                    Some(confirmed) => (label, confirmed, true),
                    None => continue,
                },
                Command::Goto(label) | Command::Func(label) | Command::Place(label, _) => {
                    (label, shape, false)
                }
                Command::Fin => break,
                _ => continue,
            };
            let agreed = shapes
                .get(&target)
                .map_or(arriving, |known| known.agreed_with(arriving));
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
