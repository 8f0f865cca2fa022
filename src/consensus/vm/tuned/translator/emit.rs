//! Adding operations and exits to the trace.

use super::{Ending, Progress, Translator};
use crate::consensus::vm::tuned::{
    budget::work,
    executor::{Stop, encode, encode_with_jump},
    operation::{ExitId, Jump, Operation, Place},
    registers::Register,
    translation::ExitKind,
};

/// An instruction that has been translated for this many cases of its operands
/// is left to the step function for all others.
const MOST_RETRIES: u8 = 4;

impl Translator<'_, '_> {
    /// Adds a side exit to the present point.
    pub(super) fn exit_here(&mut self, mut kind: ExitKind) -> ExitId {
        if kind == ExitKind::Guard && self.here.path.retries >= MOST_RETRIES {
            kind = ExitKind::Final;
        }
        self.budget.spend(work::ADD_EXIT);
        self.code.add_exit(self.here.clone(), kind)
    }

    /// Ends the trace with an exit to the present point.
    pub(super) fn leave(&mut self, kind: ExitKind) -> Ending {
        let exit = self.exit_here(kind);
        self.append(Operation::Exit, Some(exit));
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
        let place = self.code.end();
        self.append(operation, exit);
        match self.code.run_slice(place, self.run, self.budget) {
            Ok(Stop::EndOfCode) => Ok(()),
            // Only `Step` can take its exit now, for lack of the reserve. It
            // has done its work, and the present point is the one after it.
            Ok(_) => {
                debug_assert!(matches!(operation, Operation::Step { .. }));
                Err(self.leave(ExitKind::Unfinished))
            }
            Err(halt) => Err(Ending::Halted(halt)),
        }
    }

    /// Adds an operation, and does not run it.
    pub(super) fn append(&mut self, operation: Operation, exit: Option<ExitId>) {
        self.budget.spend(work::ADD_OPERATION);
        let threaded = encode(operation, exit.unwrap_or_default(), self.result_before(0));
        self.code.push(threaded, exit);
        self.recent.push((operation, exit));
        self.here.pending.add_work(operation.work());
        self.here.path.length += operation.work().div_ceil(4);
    }

    /// The last operation, if it may be replaced.
    pub(super) fn last_operation(&self) -> Option<Operation> {
        self.recent.last().map(|(operation, _)| *operation)
    }

    /// Removes the [last operation](Self::last_operation), so that another can
    /// do its job too, and gives its exit. What it did stays done.
    pub(super) fn retract(&mut self) -> Option<ExitId> {
        let (operation, exit) = self.recent.pop()?;
        self.code.pop();
        self.here.pending.remove_work(operation.work());
        exit
    }

    /// Ends the trace with a jump, and does not run it. It is fused with the
    /// last operation if a handler does both. `jump_given` makes the jump, from
    /// the place that will follow it.
    pub(super) fn append_jump(&mut self, jump_given: impl Fn(Place) -> Jump) {
        if !self.try_fuse(jump_given(self.code.end())) {
            // `Nothing` fuses with any jump. Its work is part of the jump's.
            self.append(Operation::Nothing, None);
            self.try_fuse(jump_given(self.code.end()));
        }
        self.recent.clear();
    }

    fn try_fuse(&mut self, jump: Jump) -> bool {
        let Some(&(operation, exit)) = self.recent.last() else {
            return false;
        };
        let previous = self.result_before(1);
        let Some(fused) = encode_with_jump(operation, exit.unwrap_or_default(), previous, jump)
        else {
            return false;
        };
        self.code.pop();
        self.code.push(fused, exit);
        true
    }

    /// The result register of the recent operation that has `later` after it.
    fn result_before(&self, later: usize) -> Option<Register> {
        let (operation, _) = self.recent.iter().rev().nth(later)?;
        operation.result()
    }
}
