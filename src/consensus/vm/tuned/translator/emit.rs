//! Adding operations and exits to the trace.

use super::{Ending, Progress, Recorded, Translator};
use crate::consensus::vm::tuned::{
    budget::work,
    executor::{Stop, fuses_with_jump},
    operation::{ExitId, Operation, Place},
    pending::Pending,
    translation::ExitKind,
};

/// An instruction that has been begun from this many exits in a row is left to
/// the step function after that. So no path gets long enough to end in a jump
/// before it has done an instruction, and each round of a loop uses gas.
const MOST_RETRIES: u8 = 4;

impl Translator<'_, '_> {
    /// Adds a side exit to the present point.
    pub(super) fn exit_here(&mut self, mut kind: ExitKind) -> ExitId {
        if self.here.path.retries >= MOST_RETRIES {
            kind = ExitKind::Final;
        }
        self.budget.spend(work::ADD_EXIT);
        self.translation.add_exit(self.here.clone(), kind)
    }

    /// Ends the trace with an exit to the present point.
    pub(super) fn leave(&mut self, kind: ExitKind) -> Ending {
        let exit = self.exit_here(kind);
        self.append(Operation::Exit, Some(exit));
        self.seal(None);
        Ending::Left(exit)
    }

    /// Adds and runs an operation that never takes an exit.
    pub(super) fn emit(&mut self, operation: Operation) -> Progress {
        self.emit_with_exit(operation, None)
    }

    /// Adds and runs an operation whose guard holds now. When it does not, the
    /// run goes on from the present point.
    pub(super) fn emit_guard(&mut self, operation: Operation) -> Progress {
        let exit = self.exit_here(ExitKind::Guard);
        self.emit_with_exit(operation, Some(exit))
    }

    pub(super) fn emit_with_exit(
        &mut self,
        operation: Operation,
        exit: Option<ExitId>,
    ) -> Progress {
        let place = self.translation.end();
        self.append(operation, exit);
        match self.translation.run_slice(place, self.run, self.budget) {
            Ok(Stop::EndOfCode) => Ok(()),
            // Only `Interpret` can take its exit now, for lack of the reserve. It
            // has done its work, and the present point is the one after it.
            Ok(_) => {
                debug_assert!(matches!(operation, Operation::Interpret { .. }));
                Err(self.leave(ExitKind::Unfinished))
            }
            Err(halt) => Err(Ending::Halted(halt)),
        }
    }

    /// Adds an operation, and does not run it.
    pub(super) fn append(&mut self, operation: Operation, exit: Option<ExitId>) {
        debug_assert!(operation.work() <= Operation::MOST_WORK);
        self.budget.spend(work::ADD_OPERATION);
        self.translation.push(operation, exit);
        self.recent.push(Recorded { operation, exit });
        self.here.pending.add_work(operation.work());
        self.here.path.length += operation.work().div_ceil(4);
    }

    /// The last operation, if it may be replaced.
    pub(super) fn last_operation(&self) -> Option<Operation> {
        self.recent.last().map(|recorded| recorded.operation)
    }

    /// Removes the [last operation](Self::last_operation), so that another can
    /// do its job too, and gives its exit. What it did stays done.
    pub(super) fn retract(&mut self) -> Option<ExitId> {
        let Recorded { operation, exit } = self.recent.pop()?;
        self.translation.pop();
        self.here.pending.remove_work(operation.work());
        exit
    }

    /// Sees to it that the last operation can be fused with a jump that settles
    /// `pending`. Gives the place after that.
    pub(super) fn prepare_for_jump(&mut self, pending: &Pending) -> Place {
        let last = self.last_operation();
        if !last.is_some_and(|last| fuses_with_jump(last, pending)) {
            // Its work is part of the jump's.
            self.append(Operation::Nothing, None);
        }
        self.translation.end()
    }
}
