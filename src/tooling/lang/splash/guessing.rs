//! Guesses the types that a loop's values will have, from how it uses them. A wrong guess costs
//! only time.

use std::collections::HashMap;

use super::{
    command::Command,
    shape::Shape,
    types::{FOLLOWED, Guess, Type},
};
use crate::{consensus::bytecode::Label, tooling::lang::source::Span};

/// The commands from a `MARK` or `FUNC` to the last `GOTO` back to it.
pub(super) type Loop<'a> = &'a [(Command, Span)];

/// The types that a copy of a loop is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Expected {
    /// Those of the values that are unknown at its head.
    pub(super) at_head: Guess,
    /// That of an `INPUT` within it.
    pub(super) input: Option<Type>,
}

/// Where a value of unknown type has come from.
#[derive(Clone, Copy)]
enum Origin {
    /// The round began with it at this depth.
    Head(u32),
    Input,
}

/// The stack within a loop.
#[derive(Clone, Copy)]
struct Round {
    shape: Shape,
    origins: [Option<Origin>; FOLLOWED as usize],
}

impl Round {
    fn at_head(shape: Shape) -> Self {
        let origin = |depth: usize| {
            let depth = depth as u32;
            (shape.at(depth) == Type::Unknown).then_some(Origin::Head(depth))
        };
        Self {
            shape,
            origins: std::array::from_fn(origin),
        }
    }

    /// How many operands `command` reads, and the type that they most likely have. `number` stands
    /// in where an INT and a FLOAT would do alike.
    fn operands(&self, command: &Command, number: Type) -> (usize, Type) {
        match command {
            Command::Arithmetic(_) => (2, number),
            Command::Order(_) => (2, Type::Int),
            Command::If(_) => match (self.shape.at(0), self.shape.at(1)) {
                (Type::Unknown, Type::Unknown) => (2, number),
                (Type::Unknown, known) | (known, _) => (2, known),
            },
            Command::Hash | Command::IfHashIs(..) => (1, Type::String),
            Command::VerifySignature => (3, Type::String),
            Command::Verify => (1, Type::Boolean),
            _ => (0, Type::Unknown),
        }
    }

    fn apply(&mut self, command: &Command, has_floats: bool) {
        self.shape.make_room(command);
        let effect = self.shape.effect(command, has_floats);
        effect.apply(&mut self.origins, None, |_| None);
        self.shape.apply(command, has_floats);
        if matches!(command, Command::Input) {
            self.origins[0] = Some(Origin::Input);
        }
    }
}

impl Expected {
    /// What to compile copies of `body` for, if it starts with `shape`: its numbers as INTs, and
    /// then as FLOATs if the program has any.
    pub(super) fn all_for(
        body: Loop<'_>,
        head: Label,
        shape: Shape,
        has_floats: bool,
    ) -> Vec<Self> {
        let mut all = vec![Self::from_uses(body, head, shape, has_floats, Type::Int)];
        if has_floats {
            all.push(Self::from_uses(body, head, shape, has_floats, Type::Float));
        }
        all.retain(|expected| expected.at_head != Guess::NOTHING);
        all.dedup_by_key(|expected| expected.at_head);
        all
    }

    /// Goes once through the loop. Where ways meet, the first stands for all.
    fn from_uses(
        body: Loop<'_>,
        head: Label,
        shape: Shape,
        has_floats: bool,
        number: Type,
    ) -> Self {
        let mut expected = Self {
            at_head: Guess::NOTHING,
            input: None,
        };
        let mut current = Some(Round::at_head(shape));
        let mut arrivals: HashMap<Label, Round> = HashMap::new();
        for (command, _) in body {
            if let Command::Place(label, _) = command {
                current = current.or(arrivals.get(label).copied());
            }
            let Some(round) = &mut current else {
                continue;
            };
            let (count, likely) = round.operands(command, number);
            for origin in &round.origins[..count] {
                expected.add(*origin, likely);
            }
            round.apply(command, has_floats);
            if let Command::If(label)
            | Command::IfHashIs(_, label)
            | Command::Goto(label)
            | Command::Func(label) = *command
            {
                arrivals.entry(label).or_insert(*round);
            }
            if matches!(command, Command::Goto(_) | Command::Func(_) | Command::Fin) {
                current = None;
            }
        }
        if let Some(next) = arrivals.get(&head) {
            expected.add_later_rounds(next);
        }
        expected
    }

    /// A value that only moves in one round may be read in a later one.
    fn add_later_rounds(&mut self, next: &Round) {
        for _round in 0..FOLLOWED {
            for (depth, likely) in self.at_head.iter() {
                self.add(next.origins[depth as usize], likely);
            }
        }
    }

    fn add(&mut self, origin: Option<Origin>, likely: Type) {
        match origin {
            Some(Origin::Head(depth)) => self.at_head.add(depth, likely),
            Some(Origin::Input) => self.input = self.input.or(Some(likely)),
            None => {}
        }
    }
}
