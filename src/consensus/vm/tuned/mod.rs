//! The tuned path: hot code, translated to operations on unboxed numbers in registers.
//!
//! Translation follows the run. It turns one instruction into operations, has them executed, and
//! so always sees the real types and branch directions. What it assumes, it guards; a guard that
//! fails leads to an *exit*, which knows how to rebuild the machine as the step function would have
//! left it. An exit that is taken often gets a translation of its own.
//!
//! Nothing here reports a fault. All that is not plain arithmetic, shuffling or control runs on
//! the step function, and near a limit the whole run goes back to it.

mod control;
mod executor;
mod instructions;
mod joins;
mod operations;
mod shadow;
mod translation;
mod translator;
mod variables;

use alloc::boxed::Box;

use super::{
    program::Address,
    run::{Run, RunResult},
};
use crate::consensus::policy::Policy;
use translation::Translation;
use translator::{Ending, Translator};

/// How a [`Machine`](crate::Machine) runs code. No choice changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts plainly, and translates code once it is hot and has paid for that.
    #[default]
    Adaptive,
    /// Only the step function that defines the rules.
    Plain,
    /// Translates from the first instruction. This is for tests: neither gas nor RAM pays for it.
    Tuned,
}

/// Steps backwards before a run keeps any count of where they go.
const WARM_UP: u32 = 32;
/// Arrivals at a place or an exit before it is translated.
const HOT: u8 = 8;
/// The gas that a run must have used for each unit of [`Translation::work`].
const GAS_PER_WORK: u64 = 192;
/// The `max_ram` that a policy must allow for each unit, which keeps the heap in proportion.
const RAM_PER_WORK: u64 = 128;
/// With [`WORK_FOR_ANY_CODE`], keeps translation linear in the code.
const WORK_PER_CODE_BYTE: u64 = 48;
const WORK_FOR_ANY_CODE: u64 = 4096;
/// The allowance that must be unspent before translating starts, so that it gets somewhere.
const WORTHWHILE_WORK: u64 = 128;

/// Decides what is translated, and passes control between the two paths.
pub(super) struct Tuner {
    engine: Engine,
    visits: u32,
    translation: Option<Box<Translation>>,
}

impl Tuner {
    #[inline]
    pub(super) fn new(engine: Engine, policy: &Policy) -> Self {
        let engine = if engine == Engine::Adaptive && !policy.loops {
            Engine::Plain
        } else {
            engine
        };
        Self {
            engine,
            visits: 0,
            translation: None,
        }
    }

    /// Code can run again only after a step backwards, be that a jump, a call or a return.
    #[inline(always)]
    pub(super) fn wants_visit(&mut self, from: Address, to: Address) -> bool {
        if to > from && self.engine != Engine::Tuned {
            return false;
        }
        self.visits = self.visits.saturating_add(1);
        self.engine == Engine::Tuned || self.engine == Engine::Adaptive && self.visits > WARM_UP
    }

    /// Runs from the program counter on the tuned path, as far as that goes, if it is hot.
    #[inline(never)]
    pub(super) fn visit(&mut self, run: &mut Run<'_>) -> RunResult {
        let eager = self.engine == Engine::Tuned;
        let code = self
            .translation
            .get_or_insert_with(|| Box::new(Translation::new(run.program)));
        if !code.margin.fits(run.state.meters()) {
            return Ok(());
        }
        let threshold = if eager { 0 } else { HOT };
        let mut ending = match code.heads.entry(run.state.pc()) {
            Some(start) => Ending::Resume(start),
            None if code.heads.warm(run.state.pc()) < threshold => return Ok(()),
            None => match allowance(code, run, eager) {
                Some(allowance) => Translator::from_plain(code, run, allowance),
                None => return Ok(()),
            },
        };
        let exit = loop {
            let exit = match ending {
                Ending::Resume(start) => code.execute(run, start)?,
                Ending::Leave(exit) => break exit,
                Ending::Halt(halt) => return Err(halt),
            };
            match code
                .exit_mut(exit)
                .warm(threshold)
                .then(|| allowance(code, run, eager))
                .flatten()
            {
                Some(allowance) => ending = Translator::from_exit(code, run, exit, allowance),
                None => break exit,
            }
        };
        code.leave(exit, run.state);
        Ok(())
    }
}

/// The total work that translation may reach by now, if enough of it is unspent.
fn allowance(code: &Translation, run: &Run<'_>, eager: bool) -> Option<u64> {
    let mut allowance = WORK_FOR_ANY_CODE + run.program.length() * WORK_PER_CODE_BYTE;
    if !eager {
        allowance = allowance
            .min(run.state.gas_used() / GAS_PER_WORK)
            .min(run.policy.max_ram / RAM_PER_WORK);
    }
    (code.work + WORTHWHILE_WORK <= allowance).then_some(allowance)
}
