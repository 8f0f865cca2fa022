//! A second copy of each loop that computes with values of unknown type.
//!
//! One test before the loop chooses the copy if those values are INTs. There they are bare, and
//! nothing checks them again. Any other value takes the loop as it was written.

use std::collections::HashMap;

use super::{
    command::{Command, Depths, FOLLOWED},
    shape::{self, Shape, Type},
};
use crate::{
    consensus::bytecode::{Builder, Label},
    tooling::lang::{listing::Listing, source::Span},
};

/// Loops within loops are searched again, so the search stops after this many passes over the
/// program's length, to stay linear.
const MOST_PASSES: usize = 8;

/// The commands from a `MARK` or `FUNC` to the last `GOTO` back to it.
type Loop<'a> = &'a [(Command, Span)];

/// The program with its copies, if any loop gains from one. No two copied loops overlap, so it is
/// at most about twice as long.
pub(super) fn with_int_copies(
    commands: &Listing<Command>,
    labels: &mut Builder,
) -> Option<Listing<Command>> {
    let chosen = choose(commands);
    if chosen.is_empty() {
        return None;
    }
    let mut program = Listing::new();
    let mut done = 0;
    for (start, body, depths) in chosen {
        program.extend_from_slice(&commands[done..start]);
        append_twice(body, depths, labels, &mut program);
        done = start + body.len();
    }
    program.extend_from_slice(&commands[done..]);
    Some(program)
}

/// The outermost loops that read values of unknown type, each with its start and those values.
fn choose(commands: &Listing<Command>) -> Vec<(usize, Loop<'_>, Depths)> {
    let mut last_gotos: HashMap<Label, usize> = HashMap::new();
    for (index, (command, _)) in commands.iter().enumerate() {
        if let Command::Goto(label) = command {
            last_gotos.insert(*label, index);
        }
    }
    let has_floats = shape::has_floats(commands);
    let shapes = shape::at_places(commands, has_floats);
    let mut budget = commands.len() * MOST_PASSES;
    let mut chosen = Vec::new();
    let mut free_from = 0;
    for (start, (command, _)) in commands.iter().enumerate() {
        let Command::Place(head, _) = *command else {
            continue;
        };
        let (Some(&end), Some(&shape)) = (last_gotos.get(&head), shapes.get(&head)) else {
            continue;
        };
        if start < free_from || end < start || end - start >= budget {
            continue;
        }
        budget -= end - start;
        let body = &commands[start..=end];
        let depths = likely_ints(body, head, shape, has_floats);
        if depths != Depths::default() {
            chosen.push((start, body, depths));
            free_from = end + 1;
        }
    }
    chosen
}

/// The stack within a loop.
#[derive(Clone, Copy)]
struct Round {
    shape: Shape,
    /// For each value of unknown type that the round began with, its depth then.
    origins: [Option<u32>; FOLLOWED as usize],
}

impl Round {
    /// The origins of the operands, if `command` could be taking them as INTs.
    fn read_as_ints(&self, command: &Command) -> impl Iterator<Item = u32> {
        let reads_two = matches!(
            command,
            Command::Arithmetic(_) | Command::Order(_) | Command::If(_)
        );
        let may_be_ints =
            (0..2).all(|depth| matches!(self.shape.at(depth), Type::Int | Type::Unknown));
        let count = if reads_two && may_be_ints { 2 } else { 0 };
        self.origins[..count].iter().flatten().copied()
    }

    fn apply(&mut self, command: &Command, has_floats: bool) {
        self.shape.make_room(command);
        let effect = self.shape.effect(command, has_floats);
        effect.apply(&mut self.origins, None, |_| None);
        self.shape.apply(command, has_floats);
    }
}

/// The values of unknown type at a loop's head that it uses as it would INTs. A wrong guess costs
/// only time, so where ways meet, the first stands for all.
fn likely_ints(body: Loop<'_>, head: Label, shape: Shape, has_floats: bool) -> Depths {
    let origin =
        |depth: usize| Some(depth as u32).filter(|depth| shape.at(*depth) == Type::Unknown);
    let mut current = Some(Round {
        shape,
        origins: std::array::from_fn(origin),
    });
    let mut arrivals: HashMap<Label, Round> = HashMap::new();
    let mut likely = Depths::default();
    for (command, _) in body {
        if let Command::Place(label, _) = command {
            current = current.or(arrivals.get(label).copied());
        }
        let Some(round) = &mut current else {
            continue;
        };
        for depth in round.read_as_ints(command) {
            likely.insert(depth);
        }
        round.apply(command, has_floats);
        let round = *round;
        match *command {
            Command::If(label) | Command::IfHashIs(_, label) => {
                _ = arrivals.entry(label).or_insert(round)
            }
            Command::Goto(label) | Command::Func(label) => {
                arrivals.entry(label).or_insert(round);
                current = None;
            }
            Command::Fin => current = None,
            _ => {}
        }
    }
    // A value that only moves in one round may be read in a later one.
    if let Some(next) = arrivals.get(&head) {
        for _round in 0..FOLLOWED {
            for depth in likely
                .iter()
                .filter_map(|depth| next.origins[depth as usize])
            {
                likely.insert(depth);
            }
        }
    }
    likely
}

/// Appends the loop's head, the test, the loop as written and its copy. Each of the two ends in a
/// `GOTO`, and a jump out of either goes where it went before.
fn append_twice(
    body: Loop<'_>,
    depths: Depths,
    labels: &mut Builder,
    program: &mut Listing<Command>,
) {
    let Some((place @ (Command::Place(head, _), span), rest)) = body.split_first() else {
        return;
    };
    let (after_test, copy_head) = (labels.label(), labels.label());
    program.extend([place.clone(), (Command::IfInts(depths, copy_head), *span)]);

    let mut renamed = HashMap::from([(*head, after_test)]);
    program.push((Command::Place(after_test, None), *span));
    program.extend(rest.iter().map(|line| relabelled(line, &renamed)));

    renamed.insert(*head, copy_head);
    for (command, _) in rest {
        if let Command::Place(label, _) = command {
            // A name that is defined twice is refused when the first copy is lowered.
            renamed.entry(*label).or_insert_with(|| labels.label());
        }
    }
    program.push((Command::Place(copy_head, None), *span));
    program.extend(rest.iter().map(|line| relabelled(line, &renamed)));
}

fn relabelled(
    (command, span): &(Command, Span),
    renamed: &HashMap<Label, Label>,
) -> (Command, Span) {
    let mut command = command.clone();
    if let Some(label) = command.label_mut()
        && let Some(new) = renamed.get(label)
    {
        *label = *new;
        if let Command::Place(_, name) = &mut command {
            *name = None;
        }
    }
    (command, *span)
}
