//! Passes a run between the step function and translated code.
//!
//! The step function runs undisturbed for a *wait* of some steps. At the next
//! step backwards after that, the tuner *visits*: it enters the code there,
//! and translates it first if need be. A visit lands in a loop about as often
//! as the run is in that loop, so hot code is found without counting.
//!
//! After a visit that gained, there is no wait. After one that lost, the wait
//! is long enough to earn the loss back twice, and it doubles with each further
//! loss. So code that does not pay is all but given up, and is taken up again
//! if it starts to pay.
//!
//! The first traces are recorded piecemeal, as the budget allows, and are the
//! slower for it. So once they have filled the budget, they are thrown away and
//! recorded afresh.

use alloc::boxed::Box;

use super::{
    budget::{Budget, FIRST_WAIT, work},
    executor::Stop,
    operation::{ExitId, Start},
    translation::{MOST_OPERATIONS, Translation},
    translator::{Ending, Translator, has_room_after},
};
use crate::consensus::vm::run::{Run, RunResult};

/// How a [`Machine`](crate::Machine) runs code. No choice changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts plainly, and translates hot code as far as the run has earned
    /// that. It never takes much longer than `Plain`. Under a policy without
    /// loops it is `Plain`.
    #[default]
    Adaptive,
    /// Only the step function that defines the rules.
    Plain,
    /// Translates from the script's first instruction, with no budget. This is
    /// for tests: gas does not bound its time.
    Tuned,
}

/// How often a side exit is taken before it gets a trace.
const HOT_EXIT: u8 = 3;
/// The wait after a loss is at most 2 to this power times that loss.
const MOST_DOUBLINGS: u32 = 6;
/// The `max_ram` that a policy must allow for each operation, which keeps the
/// heap in proportion to it.
const RAM_PER_OPERATION: u64 = 512;

/// Runs to the end of the script. `extra_work` is set to the work that the
/// tuned path has spent, less what it has saved.
#[inline]
pub(in crate::consensus::vm) fn run_to_end(
    run: &mut Run<'_>,
    engine: Engine,
    extra_work: &mut i64,
) -> RunResult {
    let mut wait = match engine {
        Engine::Tuned => 0,
        // Without loops no code runs often enough to pay for translating it.
        Engine::Adaptive if run.policy.loops => FIRST_WAIT,
        _ => u64::MAX,
    };
    let mut tuner = None;
    // Code can run again only after a jump, call or return that goes back.
    while let Some(steps) = run.step_until_backwards(wait)? {
        let tuner = tuner.get_or_insert_with(|| Tuner::new(run, engine == Engine::Tuned));
        let visited = tuner.visit(run, steps);
        *extra_work = tuner.budget.extra_work();
        wait = visited?;
    }
    Ok(())
}

struct Tuner {
    translation: Translation,
    budget: Budget,
    /// For [`Engine::Tuned`], which never waits and never gives up.
    is_eager: bool,
    has_started_afresh: bool,
    losses_in_a_row: u32,
}

impl Tuner {
    #[inline(never)]
    fn new(run: &Run<'_>, is_eager: bool) -> Box<Self> {
        let (budget, capacity) = if is_eager {
            (Budget::unlimited(), MOST_OPERATIONS)
        } else {
            // `max_ram` is at most 2^30.
            let capacity = (run.policy.max_ram / RAM_PER_OPERATION) as usize;
            (Budget::enforced(), capacity)
        };
        Box::new(Self {
            translation: Translation::new(capacity),
            budget,
            is_eager,
            has_started_afresh: false,
            losses_in_a_row: 0,
        })
    }

    /// Takes over a run that has made `steps` steps since the last visit, for
    /// as long as that pays. Gives the next wait.
    #[inline(never)]
    fn visit(&mut self, run: &mut Run<'_>, steps: u64) -> RunResult<u64> {
        self.budget.earn(steps);
        // No wait is shorter than the shortfall.
        debug_assert!(self.budget.can_go_on());
        let extra_work_before = self.budget.extra_work();
        let instructions_before = self.translation.instructions();
        self.budget.spend(self.translation.visit_work());
        let exit = self.run_translated(run)?;
        // This is asked first, as leaving takes from the budget.
        let starts_afresh = self.should_start_afresh();
        if let Some(exit) = exit {
            self.translation.leave(exit, run.state, &mut self.budget);
        }
        let has_grown = self.translation.instructions() > instructions_before;
        if starts_afresh {
            self.has_started_afresh = true;
            self.budget.spend(work::SET_UP);
            self.translation.clear();
        }
        Ok(self.wait_after(self.budget.extra_work() - extra_work_before, has_grown))
    }

    fn should_start_afresh(&self) -> bool {
        !self.has_started_afresh && self.translation.has_seams() && self.budget.is_full()
    }

    fn wait_after(&mut self, loss: i64, has_grown: bool) -> u64 {
        if self.is_eager {
            return 0;
        }
        // Translating is a loss that is meant to be made good by entering soon.
        if loss <= 0 || has_grown {
            self.losses_in_a_row = 0;
            return self.budget.shortfall();
        }
        self.losses_in_a_row = MOST_DOUBLINGS.min(self.losses_in_a_row + 1);
        let wait = loss.cast_unsigned() << self.losses_in_a_row;
        wait.max(self.budget.shortfall())
    }

    /// Runs and translates from the program counter. Gives the exit to leave
    /// by, or `None` if there was no way in.
    fn run_translated(&mut self, run: &mut Run<'_>) -> RunResult<Option<ExitId>> {
        if !self.translation.reserve_fits(run.state) {
            return Ok(None);
        }
        let mut ending = match self.translation.entry(run.state.pc()) {
            Some(start) => Ending::Joined(start),
            None if self.can_begin_trace() => self.translate(run, None),
            None => return Ok(None),
        };
        loop {
            let exit = match ending {
                Ending::Joined(start) => self.run_slices(run, start)?,
                Ending::Left(exit) => return Ok(Some(exit)),
                Ending::Halted(halt) => return Err(halt),
            };
            // Without room, a trace from there would only exit again.
            let pending = self.translation.point(exit).pending;
            let has_room = has_room_after(pending, 0, run.state.meters());
            if !(self.is_hot(exit) && has_room && self.can_begin_trace()) {
                return Ok(Some(exit));
            }
            ending = self.translate(run, Some(exit));
        }
    }

    /// Runs translated code until it takes an exit, or has to be left at the
    /// start of a trace.
    fn run_slices(&mut self, run: &mut Run<'_>, mut start: Start) -> RunResult<ExitId> {
        while self.translation.reserve_fits(run.state) && self.budget.can_go_on() {
            let extra_work_before = self.budget.extra_work();
            match self
                .translation
                .run_slice(start.place, run, &mut self.budget)?
            {
                Stop::Exit(exit) => return Ok(exit),
                Stop::Before(next) => start = next,
                Stop::EndOfCode => unreachable!("each trace ends in a jump or an exit"),
            }
            let has_lost = self.budget.extra_work() > extra_work_before;
            if (has_lost && !self.is_eager) || self.should_start_afresh() {
                break;
            }
        }
        Ok(start.exit)
    }

    fn is_hot(&mut self, exit: ExitId) -> bool {
        let times_taken = self.translation.count_exit(exit);
        times_taken.is_some_and(|times| times >= HOT_EXIT || self.is_eager)
    }

    fn can_begin_trace(&self) -> bool {
        self.budget.can_begin_trace() && !self.translation.is_full()
    }

    /// Records a trace from `exit` or, without one, from the program counter.
    fn translate(&mut self, run: &mut Run<'_>, exit: Option<ExitId>) -> Ending {
        let (translation, budget) = (&mut self.translation, &mut self.budget);
        match exit {
            Some(exit) => Translator::at_exit(translation, run, budget, exit).translate(),
            None => Translator::at_new_head(translation, run, budget).translate(),
        }
    }
}
