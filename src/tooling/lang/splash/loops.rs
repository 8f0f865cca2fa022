//! Copies of each loop that computes with values of unknown type.
//!
//! A test before the loop chooses the copy that was compiled for those values' types. There they are
//! bare, and nothing checks them again. If no copy fits, the loop runs as it was written.

use std::collections::HashMap;

use super::{
    command::Command,
    guessing::{Expected, Loop},
    shape,
    types::Guess,
};
use crate::{
    consensus::bytecode::{Builder, Label},
    tooling::lang::{listing::Listing, source::Span},
};

/// Loops within loops are searched again, so the search stops after this many passes over the
/// program's length, to stay linear.
const MOST_PASSES: usize = 8;

/// The program with its copies, if any loop gains from one. No two copied loops overlap, so it is
/// at most a few times as long.
pub(super) fn with_typed_copies(
    commands: &Listing<Command>,
    labels: &mut Builder,
) -> Option<Listing<Command>> {
    let chosen = choose(commands);
    if chosen.is_empty() {
        return None;
    }
    let mut program = Listing::new();
    let mut done = 0;
    for (start, body, copies) in chosen {
        program.extend_from_slice(&commands[done..start]);
        append_with_copies(body, &copies, labels, &mut program);
        done = start + body.len();
    }
    program.extend_from_slice(&commands[done..]);
    Some(program)
}

/// The outermost loops that read values of unknown type, each with its start and its copies.
fn choose(commands: &Listing<Command>) -> Vec<(usize, Loop<'_>, Vec<Expected>)> {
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
        let copies = Expected::all_for(body, head, shape, has_floats);
        if !copies.is_empty() {
            chosen.push((start, body, copies));
            free_from = end + 1;
        }
    }
    chosen
}

/// Appends the loop's head, the tests, the loop as written and its copies. Each ends in a `GOTO`,
/// and a jump out of any of them goes where it went before.
fn append_with_copies(
    body: Loop<'_>,
    copies: &[Expected],
    labels: &mut Builder,
    program: &mut Listing<Command>,
) {
    let Some((place @ (Command::Place(head, _), span), rest)) = body.split_first() else {
        return;
    };
    program.push(place.clone());
    let starts: Vec<Label> = copies.iter().map(|_| labels.label()).collect();
    for (expected, start) in copies.iter().zip(&starts) {
        program.push((Command::IfTypesAre(expected.at_head, *start), *span));
    }

    // The loop as written goes round without the tests, which would only fail again.
    let after_tests = labels.label();
    program.push((Command::Place(after_tests, None), *span));
    let renamed = HashMap::from([(*head, after_tests)]);
    let mut after_inputs = Vec::new();
    for line in rest {
        program.push(relabelled(line, &renamed));
        if let (Command::Input, span) = line {
            let after_input = labels.label();
            program.push((Command::Place(after_input, None), *span));
            after_inputs.push(after_input);
        }
    }

    for (&expected, start) in copies.iter().zip(starts) {
        program.push((Command::Place(start, None), *span));
        let copy = TypedCopy {
            expected,
            head: *head,
            start,
            after_inputs: &after_inputs,
        };
        copy.append(rest, labels, program);
    }
}

struct TypedCopy<'a> {
    expected: Expected,
    /// The loop's own label, before the tests.
    head: Label,
    start: Label,
    /// The place after each `INPUT` in the loop as written.
    after_inputs: &'a [Label],
}

impl TypedCopy<'_> {
    fn append(&self, lines: Loop<'_>, labels: &mut Builder, program: &mut Listing<Command>) {
        let mut renamed = HashMap::new();
        for (command, _) in lines {
            if let Command::Place(label, _) = command {
                // A name that is defined twice is refused when the loop as written is lowered.
                renamed.entry(*label).or_insert_with(|| labels.label());
            }
        }
        let mut after_inputs = self.after_inputs.iter();
        for line @ (command, span) in lines {
            // This costs nothing if the round has kept its types. If not, the tests choose anew.
            if matches!(command, Command::Goto(target) if *target == self.head) {
                let go_round = Command::IfTypesAre(self.expected.at_head, self.start);
                program.push((go_round, *span));
            }
            program.push(relabelled(line, &renamed));
            if matches!(command, Command::Input)
                && let (Some(&way_out), Some(likely)) = (after_inputs.next(), self.expected.input)
            {
                let (mut guess, as_expected) = (Guess::NOTHING, labels.label());
                guess.add(0, likely);
                program.extend([
                    (Command::IfTypesAre(guess, as_expected), *span),
                    (Command::Goto(way_out), *span),
                    (Command::Place(as_expected, None), *span),
                ]);
            }
        }
    }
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
