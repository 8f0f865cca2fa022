//! Records a trace: it translates the instructions that the run comes to, one
//! by one.
//!
//! Each operation is run as soon as it is added. So the machine, the registers
//! and the present [`Point`] together are always the true state of the run,
//! and translating can stop after any instruction.

mod control;
mod emit;
mod instructions;
mod joins;
mod limits;
mod moves;
mod numbers;
mod prices;
mod sealing;
mod shuffles;
mod sizes;
mod spills;
mod variables;

use alloc::vec::Vec;

use super::{
    budget::{Budget, work},
    operation::{ExitId, Operation, Start},
    pending::{Pending, Reserve},
    translation::{ExitKind, Point, Translation},
};
use crate::consensus::vm::{
    meters::Meters,
    run::{Halt, Run},
};
use limits::LONGEST_PATH;
use sizes::MOST_RAM;

/// Whether the meters have room for what is `pending`, and then for any
/// translated instruction that costs `gas`.
pub(super) fn has_room_after(mut pending: Pending, gas: u32, meters: &Meters) -> bool {
    pending.add_instruction(gas, MOST_RAM, 0);
    let mut needed = Reserve::default();
    needed.cover(&pending);
    needed.fits(meters)
}

/// Why translating has stopped.
pub(super) enum Ending {
    /// The trace has jumped to translated code, which goes on here.
    Joined(Start),
    /// The trace ends in this exit, and the run is to leave by it.
    Left(ExitId),
    /// The step function has halted the run.
    Halted(Halt),
}

/// `Err` is no error, but the end of translating.
type Progress<T = ()> = Result<T, Ending>;

/// An operation of the trace that is being recorded.
#[derive(Clone, Copy)]
struct Recorded {
    operation: Operation,
    exit: Option<ExitId>,
}

pub(super) struct Translator<'t, 'r> {
    translation: &'t mut Translation,
    run: &'t mut Run<'r>,
    budget: &'t mut Budget,
    here: Point,
    /// The last operations, as far back as no other code leads to any but the
    /// first. Only these may be fused or changed.
    recent: Vec<Recorded>,
}

impl<'t, 'r> Translator<'t, 'r> {
    /// Starts at the program counter, with nothing in registers.
    pub(super) fn at_new_head(
        translation: &'t mut Translation,
        run: &'t mut Run<'r>,
        budget: &'t mut Budget,
    ) -> Self {
        let here = Point {
            pc: run.state.pc(),
            ..Point::default()
        };
        let mut translator = Self::at(translation, run, budget, here);
        translator.budget.spend(work::JOIN);
        let version = Start {
            place: translator.translation.end(),
            exit: translator.exit_here(ExitKind::Final),
        };
        translator.translation.add_version(version);
        translator
    }

    /// Starts at `exit`, which the run has just taken.
    pub(super) fn at_exit(
        translation: &'t mut Translation,
        run: &'t mut Run<'r>,
        budget: &'t mut Budget,
        exit: ExitId,
    ) -> Self {
        // This copies a snapshot, as adding an exit does.
        budget.spend(work::ADD_EXIT);
        let here = translation.link_to_end(exit);
        Self::at(translation, run, budget, here)
    }

    fn at(
        translation: &'t mut Translation,
        run: &'t mut Run<'r>,
        budget: &'t mut Budget,
        here: Point,
    ) -> Self {
        Self {
            translation,
            run,
            budget,
            here,
            recent: Vec::new(),
        }
    }

    pub(super) fn translate(mut self) -> Ending {
        while self.budget.can_go_on() && !self.translation.is_full() {
            // The length is checked here, where a path from an exit passes too.
            let progress = if self.here.path.length >= LONGEST_PATH {
                self.join()
            } else {
                self.translate_instruction()
            };
            if let Err(ending) = progress {
                return ending;
            }
        }
        self.leave(ExitKind::Unfinished)
    }
}
