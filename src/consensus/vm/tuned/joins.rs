//! Where translated code flows together: loops, recursion, and merges after many branches.
//!
//! A head has a version for each arrangement of numbers in which the run arrives there, up to a
//! few. So a loop's numbers stay in their registers from one round to the next.

use alloc::vec::Vec;

use super::{
    operations::{Action, Edge, FIRST_EXIT, NO_MOVE, Register, SCRATCH, TEMPORARIES},
    shadow::{Entry, Shadow, Unboxed, Variable},
    translation::{Trail, Version},
    translator::{Ending, LONGEST_TRAIL, Progress, STACK_ENTRIES, Then, Translator},
};

/// Besides the one that has nothing in registers.
const MOST_VERSIONS: usize = 4;
/// After this many instructions the next branch or call is a join.
const LONG_TRAIL: u16 = LONGEST_TRAIL / 2;
/// Each detour copies the code that follows it, until this many have been made.
const MOST_DETOURS: u8 = 2;
const MOST_INLINED_CALLS: usize = 4;

/// How the run came to an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrival {
    InLine,
    /// By a forward branch, or past a `then`.
    Merge,
    /// By a call of another function.
    Call,
    /// By a backward jump, or a function's tail call of itself.
    Loop,
    /// By a function's call of itself, or a return from a call that was not inlined.
    Recursion,
}

/// Whether spilling can make `wanted` of `shadow`, whatever the registers.
fn is_part_of(wanted: &Shadow, shadow: &Shadow) -> bool {
    let same_entry = |pair: (&Entry, &Entry)| -> bool {
        match pair {
            (Entry::Unboxed(x), Entry::Unboxed(y)) => x.kind == y.kind,
            (x, y) => x == y,
        }
    };
    let has_variable = |wanted: &Variable| -> bool {
        shadow
            .variable(wanted.slot)
            .is_some_and(|index| shadow.variables[index].value.kind == wanted.value.kind)
    };
    wanted.variables.iter().all(has_variable)
        && wanted.stack.len() <= shadow.stack.len()
        && wanted.returns.len() <= shadow.returns.len()
        && wanted
            .stack
            .iter()
            .rev()
            .zip(shadow.stack.iter().rev())
            .all(same_entry)
        && wanted
            .returns
            .iter()
            .rev()
            .zip(shadow.returns.iter().rev())
            .all(|(x, y)| x.kind == y.kind)
}

impl Translator<'_, '_> {
    pub(super) fn arrive(&mut self, arrival: Arrival) -> Progress {
        let Trail {
            instructions,
            detours,
            ..
        } = self.trail;
        let inlined_calls = self.shadow.frames.len();
        let is_join = match arrival {
            Arrival::Loop | Arrival::Recursion => true,
            Arrival::Call => instructions >= LONG_TRAIL || inlined_calls > MOST_INLINED_CALLS,
            Arrival::Merge => {
                instructions >= LONG_TRAIL || inlined_calls == 0 && detours >= MOST_DETOURS
            }
            Arrival::InLine => false,
        };
        if is_join
            || inlined_calls == 0
                && self
                    .code
                    .heads
                    .get(self.pc)
                    .is_some_and(|head| head.is_join)
        {
            if arrival == Arrival::Recursion {
                // What lies under an argument or a result waits for long, and differs at each level.
                self.spill_stack(1)?;
                self.spill_returns(0)?;
            }
            self.join()?;
        }
        Ok(())
    }

    /// Goes on in a version of the head here: one that exists, or a new one.
    pub(super) fn join(&mut self) -> Progress {
        self.spill_stack(STACK_ENTRIES)?;
        let held_at_bottom = self
            .shadow
            .stack
            .iter()
            .take_while(|entry| **entry == Entry::Held)
            .count();
        self.shadow.stack.drain(..held_at_bottom);
        for resume in core::mem::take(&mut self.shadow.frames) {
            self.emit(Action::PushFrame { resume })?;
        }

        self.code.heads.get_or_add(self.pc).is_join = true;
        let versions = self
            .code
            .heads
            .get(self.pc)
            .map_or(&[][..], |head| &head.versions);
        let has_room = versions.len() <= MOST_VERSIONS;
        let best = versions
            .iter()
            .map(|version| {
                (
                    version.start,
                    version.exit,
                    &self.code.exit(version.exit).shadow,
                )
            })
            .filter(|(_, _, wanted)| is_part_of(wanted, &self.shadow))
            .max_by_key(|(_, _, wanted)| wanted.size())
            .filter(|(_, _, wanted)| !has_room || wanted.size() == self.shadow.size());
        if let Some((start, exit, wanted)) = best {
            let wanted = wanted.clone();
            self.spill_down_to(&wanted)?;
            let moves = wanted
                .unboxed()
                .zip(self.shadow.unboxed())
                .map(|(to, from)| (to.register, from.register));
            self.jump(moves.collect(), Some(start))?;
            self.append(Action::Exit, exit);
            return Err(if self.margin_fits() {
                Ending::Resume(start)
            } else {
                Ending::Leave(exit)
            });
        }

        if !has_room {
            self.spill_down_to(&Shadow::default())?;
        }
        self.shadow
            .variables
            .iter_mut()
            .for_each(|variable| variable.changed = true);
        let moves = self.give_each_value_a_register();
        self.jump(moves, None)?;
        let start = self.code.operations.len() as u32 + 1;
        let exit = self.add_version(start);
        self.append(Action::Exit, exit);
        self.label = start as usize;
        Ok(())
    }

    fn margin_fits(&self) -> bool {
        self.code.margin.fits(self.run.state.meters())
    }

    fn spill_down_to(&mut self, wanted: &Shadow) -> Progress {
        self.spill_stack(wanted.stack.len())?;
        self.spill_returns(wanted.returns.len())?;
        self.spill_variables(|variable| wanted.variable(variable.slot).is_none())
    }

    /// Makes the present arrangement a version that starts at `start`, and gives its exit.
    pub(super) fn add_version(&mut self, start: u32) -> u32 {
        self.trail = Trail::default();
        let exit = self.exit_here(Then::AlwaysPlain);
        let head = self.code.heads.get_or_add(self.pc);
        head.versions.push(Version { start, exit });
        if self.shadow.size() == 0 {
            head.entry = Some(start);
        }
        exit
    }

    /// Copies and constants may differ the next time round. Gives the moves that this takes.
    fn give_each_value_a_register(&mut self) -> Vec<(Register, Register)> {
        let temporary = |value: Unboxed| -> u64 {
            u64::from(value.register < TEMPORARIES) << (value.register % 64)
        };
        let mut in_use = self
            .shadow
            .unboxed()
            .fold(0, |used, value| used | temporary(value));
        let mut claimed = 0;
        let mut moves = Vec::new();
        for value in self.shadow.unboxed_mut() {
            if temporary(*value) & !claimed == 0 {
                let fresh = in_use.trailing_ones() as Register;
                moves.push((fresh, core::mem::replace(&mut value.register, fresh)));
            }
            claimed |= temporary(*value);
            in_use |= claimed;
        }
        moves
    }

    /// Makes `moves` as if at once, settles the tally, and adds a jump that does the same. An exit
    /// must follow it; without a `target`, the jump goes just past that.
    fn jump(&mut self, moves: Vec<(Register, Register)>, target: Option<u32>) -> Progress {
        let mut moves = in_safe_order(moves);
        let mut last = || -> (Register, Register) { moves.pop().unwrap_or(NO_MOVE) };
        let (second, first) = (last(), last());
        moves
            .into_iter()
            .try_for_each(|(to, from)| self.emit(Action::Move { to, from }))?;
        let mut edge = Edge {
            target: 0,
            tally: core::mem::take(&mut self.shadow.tally),
            moves: [first, second],
        };
        edge.make_moves(&mut self.code.registers);
        edge.tally.settle(self.run.state.meters_mut());

        let before = self.code.operations[self.label..]
            .last()
            .map(|operation| (operation.action(), operation.exit));
        let fused = |edge: Edge| -> Option<(Action, u32)> {
            let (action, exit) = before?;
            match action {
                Action::ExitIf(test, x, y) => {
                    Some((Action::ExitIfElseJump(test, x, y, edge), exit))
                }
                Action::PushFrame { resume } => {
                    Some((Action::PushFrameAndJump(resume, edge), exit))
                }
                Action::PopFrame { resume } => Some((Action::PopFrameAndJump(resume, edge), exit)),
                _ => None,
            }
        };
        if fused(edge).is_some() {
            self.code.operations.pop();
        }
        edge.target = target.unwrap_or(self.code.operations.len() as u32 + 2);
        let (action, exit) = fused(edge).unwrap_or((Action::Jump(edge), FIRST_EXIT));
        self.append(action, exit);
        Ok(())
    }
}

/// Orders moves that are meant to happen at once, so that none writes what a later one reads.
fn in_safe_order(mut moves: Vec<(Register, Register)>) -> Vec<(Register, Register)> {
    let mut ordered = Vec::new();
    moves.retain(|(to, from)| to != from);
    while !moves.is_empty() {
        let unread = moves
            .iter()
            .position(|(to, _)| moves.iter().all(|(_, from)| from != to));
        ordered.push(match unread {
            Some(index) => moves.swap_remove(index),
            None => (SCRATCH, core::mem::replace(&mut moves[0].1, SCRATCH)),
        });
    }
    ordered
}
