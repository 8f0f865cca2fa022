//! Where a trace ends and *joins* a head: at loops, at recursion, and where
//! branches merge after many detours.
//!
//! The fewer joins, the faster the code, since each settles the meters. But
//! without them each side exit would get a copy of all that follows it.

use alloc::vec::Vec;
use core::mem;

use super::{
    Ending, Progress, Translator,
    limits::{LONGEST_PATH, MOST_INLINED_CALLS, MOST_STACK_ENTRIES},
    moves::in_safe_pairs,
};
use crate::consensus::vm::tuned::{
    budget::work,
    operation::{Jump, Operation, Start},
    pending::Pending,
    registers::{Move, RegisterSet},
    snapshot::Snapshot,
    translation::{ExitKind, Path},
};

/// The most versions of a head, besides the one with nothing in registers.
const MOST_VERSIONS: usize = 6;
/// A path of this length ends at its next branch or call.
const LONG_PATH: u16 = LONGEST_PATH / 2;
/// A path through this many side exits ends where branches next merge.
const MOST_DETOURS: u8 = 3;

/// How control came to an instruction, if not from the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrival {
    /// By a forward branch, or past a `then`.
    Merge,
    /// By a call of another function.
    Call,
    /// By a backward jump, or a function's tail call of itself.
    Loop,
    /// By a function's call of itself, or a return from a call that was not
    /// inlined.
    Recursion,
}

impl Translator<'_, '_> {
    pub(super) fn arrive(&mut self, arrival: Arrival) -> Progress {
        let is_long = self.here.path.length >= LONG_PATH;
        let has_strayed = self.here.path.detours >= MOST_DETOURS;
        let inlined_calls = self.here.snapshot.inlined_calls();
        match arrival {
            Arrival::Loop if is_long || !self.here.path.may_pass_loop => self.join(),
            // Most likely this trace has left an inner loop, and will come back
            // to that one's head. Then the outer loop needs none.
            Arrival::Loop => {
                self.here.path.may_pass_loop = false;
                self.join_if_jump_target()
            }
            Arrival::Recursion => {
                // What lies under an argument or a result waits for long, and
                // would give the head another shape at each level.
                self.spill_stack(1)?;
                self.spill_returns(0)?;
                self.join()
            }
            Arrival::Call if is_long || inlined_calls > MOST_INLINED_CALLS => self.join(),
            Arrival::Merge if is_long || (has_strayed && inlined_calls == 0) => self.join(),
            Arrival::Call | Arrival::Merge => self.join_if_jump_target(),
        }
    }

    /// Joins where other traces do, so as not to translate that code again.
    /// In an inlined call it does not, as that would cost the call a frame.
    pub(super) fn join_if_jump_target(&mut self) -> Progress {
        if self.here.snapshot.inlined_calls() == 0 && self.translation.is_jump_target(self.here.pc)
        {
            self.join()
        } else {
            Ok(())
        }
    }

    /// Jumps to a version of the head here. If that exists, translating is
    /// over. If it is new, translating goes on in it.
    pub(super) fn join(&mut self) -> Progress {
        self.budget.spend(work::JOIN);
        self.spill_stack(MOST_STACK_ENTRIES)?;
        self.here.snapshot.trim();
        // A head is shared by all callers, so their frames must be real.
        for resume in self.here.snapshot.take_frames() {
            self.emit(Operation::PushFrame { resume })?;
        }
        self.translation.mark_jump_target(self.here.pc);

        let has_room = self.translation.versions(self.here.pc).len() < MOST_VERSIONS;
        let size = self.here.snapshot.size();
        match self.closest_version() {
            Some(version) if !has_room || self.expected_by(version).size() == size => {
                self.jump_to(version)?;
                Err(Ending::Joined(version))
            }
            _ if has_room => self.jump_to_new_version(),
            // Any snapshot can shrink to the empty one, so this happens once.
            _ => {
                self.shrink_to(&Snapshot::default())?;
                self.jump_to_new_version()
            }
        }
    }

    fn expected_by(&self, version: Start) -> &Snapshot {
        &self.translation.point(version.exit).snapshot
    }

    /// The version here that can be reached with the fewest spills.
    fn closest_version(&self) -> Option<Start> {
        let versions = self.translation.versions(self.here.pc).iter().copied();
        versions
            .filter(|version| self.here.snapshot.can_shrink_to(self.expected_by(*version)))
            .max_by_key(|version| self.expected_by(*version).size())
    }

    fn shrink_to(&mut self, wanted: &Snapshot) -> Progress {
        self.spill_stack(wanted.stack_entries())?;
        self.spill_returns(wanted.return_entries())?;
        self.spill_variables(|slot| wanted.variable(slot).is_none())
    }

    fn jump_to(&mut self, version: Start) -> Progress {
        let wanted = self.expected_by(version).clone();
        self.shrink_to(&wanted)?;
        let pairs = wanted.registers().zip(self.here.snapshot.registers());
        let moves = pairs.map(|(to, from)| Move { to, from }).collect();
        let pending = self.move_and_settle(moves)?;
        self.prepare_for_jump(&pending);
        self.seal(Some(Jump {
            pending,
            target: version,
        }));
        Ok(())
    }

    fn jump_to_new_version(&mut self) -> Progress {
        // Other traces will come here too, with variables that they changed.
        self.here.snapshot.mark_variables_dirty();
        let moves = self.give_each_value_a_register();
        let pending = self.move_and_settle(moves)?;
        let target = Start {
            place: self.prepare_for_jump(&pending),
            exit: self.exit_here(ExitKind::Final),
        };
        self.seal(Some(Jump { pending, target }));
        self.translation.add_version(target);
        self.here.path = Path {
            head_registers: self.here.snapshot.registers_in_use(),
            ..Path::default()
        };
        Ok(())
    }

    /// Values that are now constants, or copies of each other, may not be so
    /// when another trace comes here. Gives the moves that part them.
    fn give_each_value_a_register(&mut self) -> Vec<Move> {
        let mut in_use = self.here.snapshot.registers_in_use();
        let mut claimed = RegisterSet::default();
        let mut moves = Vec::new();
        for register in self.here.snapshot.registers_mut() {
            if !claimed.leaves_free(*register) {
                let to = in_use.first_free();
                in_use.insert(to);
                let from = mem::replace(register, to);
                moves.push(Move { to, from });
            }
            claimed.insert(*register);
        }
        moves
    }

    /// Adds and runs `moves`, and does now what the jump after them will do.
    /// Gives what that settles.
    fn move_and_settle(&mut self, moves: Vec<Move>) -> Progress<Pending> {
        for pair in in_safe_pairs(moves) {
            self.emit(Operation::Move(pair))?;
        }
        self.here.pending.add_work(Operation::JUMP_WORK);
        let pending = mem::take(&mut self.here.pending);
        pending.settle(self.run.state.meters_mut());
        self.budget.account(pending.work(), pending.saved());
        Ok(pending)
    }
}
