//! Finishing a trace. While it is recorded, each operation stands alone: it
//! loads its operands from registers, and stores its result. Once the end is
//! known, each is encoded again with the shortcuts that its neighbours allow.
//!
//! A store can be skipped if nothing will load that register. This is found as
//! compilers find it, by going backwards with the set of *live* registers.

use super::{Recorded, Translator};
use crate::consensus::vm::tuned::{
    executor::Shortcuts,
    operation::{Jump, Operation, Place, Side},
    registers::RegisterSet,
};

impl Translator<'_, '_> {
    /// Finishes the recent operations. The last must fuse with `jump`, if
    /// there is one.
    pub(super) fn seal(&mut self, mut jump: Option<Jump>) {
        let mut live = self.here.snapshot.registers_in_use();
        let mut place = self.translation.end();
        while let Some(recorded) = self.recent.pop() {
            let operation = recorded.operation;
            let previous = self.last_operation().and_then(|last| last.result());
            let formula = operation.formula();
            let constant_y = formula.map(|formula| formula.y).filter(|y| y.is_constant());
            let is_dead = operation.written().is_some_and(|to| !live.contains(to));
            let shortcuts = Shortcuts {
                forwarded: formula.and_then(|formula| formula.side_of(previous?)),
                immediate: constant_y.map(|y| self.bits(y)),
                skips_store: is_dead && jump.is_none(),
                jump: jump.take(),
            };
            live = self.live_before(recorded, shortcuts.forwarded, live);
            place = Place(place.0 - 1);
            self.translation
                .take_shortcuts(place, operation, recorded.exit, shortcuts);
        }
    }

    /// The registers that must have been stored before an operation.
    fn live_before(
        &self,
        Recorded { operation, exit }: Recorded,
        forwarded: Option<Side>,
        mut live: RegisterSet,
    ) -> RegisterSet {
        if let Some(register) = operation.written() {
            live.remove(register);
        }
        if let Some(exit) = exit {
            let mut at_exit = self.translation.point(exit).snapshot.registers_in_use();
            // A `Compute` that fails stores its forwarded operand itself.
            if let (Operation::Compute(formula), Some(side)) = (operation, forwarded) {
                at_exit.remove(formula.operand(side));
            }
            live.insert_all(at_exit);
        }
        for register in operation.loaded(forwarded).into_iter().flatten() {
            live.insert(register);
        }
        live
    }
}
