//! Where translated code flows together: loops, recursion, and merges after many branches.
//!
//! A head has a version for each arrangement of numbers in which the run arrives there, up to a
//! few. So a loop's numbers stay in their registers from one round to the next.

use alloc::vec::Vec;

use super::{
    operations::{Action, Edge, Register, SCRATCH, TEMPORARIES},
    shadow::{Entry, Shadow, Unboxed},
    translation::{Trail, Version},
    translator::{Ending, Progress, STACK_ENTRIES, Then, Translator},
};

/// Besides the one that has nothing in registers.
const MOST_VERSIONS: usize = 4;
/// After this many instructions the next branch or call is a join, and after twice as many any
/// instruction is. That keeps a tally within its 16 bits.
const LONG_TRAIL: u16 = 96;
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

/// Whether `wanted` is the top of what `shadow` has, whatever the registers.
fn is_top_of(wanted: &Shadow, shadow: &Shadow) -> bool {
    let same_entry = |pair: (&Entry, &Entry)| -> bool {
        match pair {
            (Entry::Unboxed(x), Entry::Unboxed(y)) => x.kind == y.kind,
            (x, y) => x == y,
        }
    };
    wanted.stack.len() <= shadow.stack.len()
        && wanted.returns.len() <= shadow.returns.len()
        && wanted.stack.iter().rev().zip(shadow.stack.iter().rev()).all(same_entry)
        && wanted.returns.iter().rev().zip(shadow.returns.iter().rev()).all(|(x, y)| x.kind == y.kind)
}

fn size(shadow: &Shadow) -> usize {
    shadow.stack.len() + shadow.returns.len()
}

impl Translator<'_, '_> {
    pub(super) fn arrive(&mut self, arrival: Arrival) -> Progress {
        let Trail { instructions, detours, .. } = self.trail;
        let inlined_calls = self.shadow.frames.len();
        let is_join = match arrival {
            Arrival::Loop | Arrival::Recursion => true,
            Arrival::Call => instructions >= LONG_TRAIL || inlined_calls > MOST_INLINED_CALLS,
            Arrival::Merge => instructions >= LONG_TRAIL || inlined_calls == 0 && detours >= MOST_DETOURS,
            Arrival::InLine => instructions >= 2 * LONG_TRAIL,
        };
        if is_join || inlined_calls == 0 && self.code.heads.get(self.pc).is_some_and(|head| head.is_join) {
            // What lies under a recursive call's argument or result waits for long, if not for ever.
            self.join(if arrival == Arrival::Recursion { 1 } else { STACK_ENTRIES })?;
        }
        Ok(())
    }

    /// Goes on in a version of the head here: one that exists, or a new one.
    fn join(&mut self, kept: usize) -> Progress {
        self.spill_stack(kept)?;
        self.spill_returns(kept)?;
        let held_at_bottom = self.shadow.stack.iter().take_while(|entry| **entry == Entry::Held).count();
        self.shadow.stack.drain(..held_at_bottom);
        for resume in core::mem::take(&mut self.shadow.frames) {
            self.emit(Action::PushFrame { resume })?;
        }

        self.code.heads.get_or_add(self.pc).is_join = true;
        let versions = self.code.heads.get(self.pc).map_or(&[][..], |head| &head.versions);
        let has_room = versions.len() <= MOST_VERSIONS;
        let best = versions
            .iter()
            .map(|version| (version.start, version.exit, &self.code.exit(version.exit).shadow))
            .filter(|(_, _, wanted)| is_top_of(wanted, &self.shadow))
            .max_by_key(|(_, _, wanted)| size(wanted))
            .filter(|(_, _, wanted)| !has_room || size(wanted) == size(&self.shadow));
        if let Some((start, exit, wanted)) = best {
            let wanted = wanted.clone();
            self.spill_stack(wanted.stack.len())?;
            self.spill_returns(wanted.returns.len())?;
            let moves =
                wanted.unboxed().zip(self.shadow.unboxed()).map(|(to, from)| (to.register, from.register));
            let edge = self.edge(moves.collect())?;
            return Err(Ending::Resume(self.append(Action::Jump(Edge { target: start, ..edge }), exit)));
        }

        if !has_room {
            self.spill_stack(0)?;
            self.spill_returns(0)?;
        }
        let moves = self.give_each_value_a_register();
        let edge = self.edge(moves)?;
        let start = self.code.operations.len() as u32 + 1;
        let exit = self.add_version(start);
        self.label = start as usize;
        self.emit_with_exit(Action::Jump(Edge { target: start, ..edge }), exit)
    }

    /// Makes the present arrangement a version that starts at `start`, and gives its exit.
    pub(super) fn add_version(&mut self, start: u32) -> u32 {
        self.trail = Trail::default();
        let exit = self.exit_here(Then::AlwaysPlain);
        let head = self.code.heads.get_or_add(self.pc);
        head.versions.push(Version { start, exit });
        if self.shadow.is_empty() {
            head.entry = Some(start);
        }
        exit
    }

    /// Copies and constants may differ the next time round. Gives the moves that this takes.
    fn give_each_value_a_register(&mut self) -> Vec<(Register, Register)> {
        let temporary =
            |value: Unboxed| -> u64 { u64::from(value.register < TEMPORARIES) << (value.register % 64) };
        let mut in_use = self.shadow.unboxed().fold(0, |used, value| used | temporary(value));
        let mut claimed = 0;
        let mut moves = Vec::new();
        let on_stack = self.shadow.stack.iter_mut().filter_map(|entry| match entry {
            Entry::Unboxed(value) => Some(value),
            _ => None,
        });
        for value in on_stack.chain(&mut self.shadow.returns) {
            if temporary(*value) & !claimed == 0 {
                let fresh = in_use.trailing_ones() as Register;
                moves.push((fresh, core::mem::replace(&mut value.register, fresh)));
            }
            claimed |= temporary(*value);
            in_use |= claimed;
        }
        moves
    }

    /// Makes `moves` as if at once, and takes the tally. The last move is left to the edge.
    fn edge(&mut self, mut moves: Vec<(Register, Register)>) -> Progress<Edge> {
        moves.retain(|(to, from)| to != from);
        while moves.len() > 1 {
            let unread = moves.iter().position(|(to, _)| moves.iter().all(|(_, from)| from != to));
            let (to, from) = match unread {
                Some(index) => moves.swap_remove(index),
                None => (SCRATCH, core::mem::replace(&mut moves[0].1, SCRATCH)),
            };
            self.emit(Action::Move { to, from })?;
        }
        let (to, from) = moves.pop().unwrap_or((SCRATCH, SCRATCH));
        Ok(Edge { target: 0, tally: core::mem::take(&mut self.shadow.tally), to, from })
    }
}
