//! One thread's work on a block.

use alloc::vec::Vec;

use super::{
    checker::Checker,
    cutoff::Cutoff,
    results::Results,
    schedule::{Chunk, Schedule},
    settings::{Goal, Settings},
    spend::Spend,
};
use crate::consensus::{
    context::Context,
    vm::{Machine, Mode, SpendResult, Verdict},
};

/// With fewer spends than this left for each other thread, they cannot fall idle for long, and it
/// does not pay to cut a batch short for them.
const FEW_SPENDS: usize = 16;

/// What the threads on one block share under a lock.
pub(super) struct SharedWork {
    schedule: Schedule,
    results: Results,
}

impl SharedWork {
    pub(super) fn new(spend_count: usize, threads: usize) -> Self {
        Self {
            schedule: Schedule::new(spend_count, threads),
            results: Results::new(spend_count),
        }
    }

    /// Takes in what `worker` has found since it last came, and gives it the next spends.
    pub(super) fn exchange(&mut self, worker: &mut Worker<'_>) -> Option<Chunk> {
        for (index, result) in worker.finished.drain(..) {
            self.results.set(index, result);
        }
        // These come second, since each overrules the result of its spend's run.
        for bad in worker.checker.take_bad_signatures() {
            let verdict = Verdict::Rejected(bad.rejection);
            self.results.set(bad.spend, Ok(verdict));
        }
        self.schedule.add_finished_gas(worker.finished_gas);
        worker.finished_gas = 0;
        self.schedule.next_chunk()
    }

    /// The results are final once every worker has returned from [`Worker::run`].
    pub(super) fn into_results(self) -> Results {
        self.results
    }
}

pub(super) struct Worker<'a> {
    settings: Settings<'a>,
    goal: Goal,
    cutoff: &'a Cutoff,
    machine: Machine,
    checker: Checker<'a>,
    /// The results of the current chunk's runs, by index, and what they count against the limit.
    finished: Vec<(usize, SpendResult)>,
    finished_gas: u128,
}

impl<'a> Worker<'a> {
    pub(super) fn new(settings: Settings<'a>, goal: Goal, cutoff: &'a Cutoff) -> Self {
        let mut machine = Machine::new();
        if !settings.keeps_stacks {
            machine.omit_stacks();
        }
        Self {
            settings,
            goal,
            cutoff,
            machine,
            checker: Checker::new(settings, goal, cutoff),
            finished: Vec::new(),
            finished_gas: 0,
        }
    }

    /// Threads that shared a value from their contexts would fight over its reference count.
    #[cfg(feature = "threads")]
    pub(super) fn beside_other_threads(mut self) -> Self {
        self.machine.copy_answers();
        self
    }

    /// Runs chunks of `spends` until none is left that is wanted. `exchange` takes the lock, if
    /// there is one, and calls [`SharedWork::exchange`].
    pub(super) fn run<C: Context>(
        mut self,
        spends: &[Spend<'_, C>],
        mut exchange: impl FnMut(&mut Self) -> Option<Chunk>,
    ) {
        while let Some(chunk) = exchange(&mut self)
            && self.cutoff.wants(chunk.indices.start)
        {
            for index in chunk.indices.clone() {
                if !self.cutoff.wants(index) {
                    break;
                }
                self.run_spend(index, &spends[index], chunk.gas_before);
            }
            if self.has_its_share_of_signatures(&chunk) {
                self.checker.check_deferred();
            }
        }
        self.checker.check_deferred();
        // This hands in the last bad signatures. The loop has ended because no chunk was left, or
        // at one past the cutoff. Chunks rise, so any that this gets is not wanted either.
        exchange(&mut self);
    }

    fn run_spend<C: Context>(&mut self, index: usize, spend: &Spend<'_, C>, gas_before: u128) {
        self.checker.start_spend(index);
        let result = self.machine.run_with(
            Some(&mut self.checker),
            Mode::Verify,
            spend.script,
            spend.witness,
            &spend.context,
            &spend.policy(),
        );
        // An abandoned run's spend gets its result from a bad signature, or needs none.
        let Ok(result) = result else {
            return;
        };
        if self.goal.stops_at_a_refusal() {
            self.count_towards_the_verdict(index, &result, gas_before);
        }
        self.finished.push((index, result));
    }

    /// Counts the spend's gas, and lowers the cutoff if the block cannot be accepted this far.
    ///
    /// The result may rest on deferred signatures. But if one of them is bad, the block is refused
    /// at its spend, which is no later than this one.
    fn count_towards_the_verdict(&mut self, index: usize, result: &SpendResult, gas_before: u128) {
        let Ok(Verdict::Accepted(outcome)) = result else {
            self.cutoff.stop_after(index);
            return;
        };
        self.finished_gas += u128::from(outcome.gas_used);
        self.finished_gas += u128::from(self.settings.gas_per_spend);
        if self.goal.is_over_limit(gas_before + self.finished_gas) {
            self.cutoff.stop_after(index);
        }
    }

    /// Deferring is quick, so one thread could take nearly all the signatures and leave the others
    /// idle while it checks them. It stops to check once it has as many as another can still get,
    /// guessing one signature for each spend.
    fn has_its_share_of_signatures(&self, chunk: &Chunk) -> bool {
        let Some(left) = chunk.left_for_each_other else {
            return false;
        };
        left >= FEW_SPENDS && self.checker.deferred_count() >= left
    }
}
