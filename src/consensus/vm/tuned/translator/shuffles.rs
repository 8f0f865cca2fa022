//! Translating the instructions that move and copy values. On unboxed values
//! they only change the snapshot, and so take no time when the trace runs.

use super::{
    Progress, Translator, instructions::RamChange, limits::MOST_STACK_ENTRIES, sizes::CELL,
};
use crate::consensus::vm::tuned::{
    operation::Operation,
    registers::{Kind, Unboxed},
    snapshot::Entry,
};

impl Translator<'_, '_> {
    pub(super) fn drop_top(&mut self) -> Progress<RamChange> {
        if self.unbox(0)?.is_none() {
            return Ok(None);
        }
        self.here.snapshot.pop(1);
        Ok(Some(-CELL))
    }

    pub(super) fn dup(&mut self) -> Progress<RamChange> {
        let Some(top) = self.unbox(0)? else {
            return Ok(None);
        };
        self.here.snapshot.push(Entry::Unboxed(top));
        Ok(Some(CELL))
    }

    pub(super) fn two_dup(&mut self) -> Progress<RamChange> {
        let Some((lower, top)) = self.unbox_two()? else {
            return Ok(None);
        };
        self.here.snapshot.push(Entry::Unboxed(lower));
        self.here.snapshot.push(Entry::Unboxed(top));
        Ok(Some(2 * CELL))
    }

    /// Moves the value at `position` to the top.
    pub(super) fn lift(&mut self, position: usize) -> Progress<RamChange> {
        if !self.reach(position)? {
            return Ok(None);
        }
        self.lift_reached(position)?;
        Ok(Some(0))
    }

    /// Moves the top value to `position`.
    pub(super) fn sink(&mut self, position: usize) -> Progress<RamChange> {
        if !self.reach(position)? {
            return Ok(None);
        }
        self.sink_reached(position)?;
        Ok(Some(0))
    }

    pub(super) fn pick_n(&mut self) -> Progress<RamChange> {
        let Some(position) = self.take_depth()? else {
            return Ok(None);
        };
        self.lift_reached(position)?;
        Ok(Some(-CELL))
    }

    pub(super) fn tuck_n(&mut self) -> Progress<RamChange> {
        let Some(position) = self.take_depth()? else {
            return Ok(None);
        };
        self.sink_reached(position)?;
        Ok(Some(-CELL))
    }

    /// The n of `pickn` or `tuckn`, if it is a constant within the snapshot's
    /// reach.
    pub(super) fn constant_depth(&self) -> Option<usize> {
        let passed = self.constant_on_top()?;
        (passed < MOST_STACK_ENTRIES as u32).then_some(passed as usize)
    }

    /// Pops that n, if the instruction can be translated.
    fn take_depth(&mut self) -> Progress<Option<usize>> {
        let Some(passed) = self.constant_depth() else {
            return Ok(None);
        };
        // The guards come first, as their exits start the instruction again.
        if !self.reach(passed + 1)? {
            return Ok(None);
        }
        self.here.snapshot.pop(1);
        Ok(Some(passed))
    }

    /// Gives each value down to `position` an entry, and unboxes those near the
    /// top. False if the stack is too short.
    fn reach(&mut self, position: usize) -> Progress<bool> {
        if self.run.state.stack().len() < self.here.snapshot.boxed_above(position + 1) {
            return Ok(false);
        }
        for above in 0..=position.min(2) {
            self.unbox(above)?;
        }
        if self.here.snapshot.stack_entries() <= position {
            let depth = self.depth(position);
            self.emit_guard(Operation::GuardDepth { depth })?;
            self.here.snapshot.extend_to(position);
        }
        Ok(true)
    }

    /// The machine's stack changes only if a boxed value passes another.
    fn lift_reached(&mut self, position: usize) -> Progress {
        let depth = self.depth(position);
        if self.here.snapshot.entry(position) == Entry::Boxed && depth > 0 {
            self.emit(Operation::Lift { depth })?;
        }
        self.here.snapshot.lift(position);
        Ok(())
    }

    fn sink_reached(&mut self, position: usize) -> Progress {
        self.here.snapshot.sink(position);
        let depth = self.depth(position);
        if self.here.snapshot.entry(position) == Entry::Boxed && depth > 0 {
            self.emit(Operation::Sink { depth })?;
        }
        Ok(())
    }

    pub(super) fn move_to_returns(&mut self) -> Progress<RamChange> {
        let Some(top) = self.unbox(0)? else {
            return Ok(None);
        };
        self.here.snapshot.pop(1);
        self.here.snapshot.push_return(top);
        Ok(Some(0))
    }

    pub(super) fn move_from_returns(&mut self) -> Progress<RamChange> {
        let Some(value) = self.take_return()? else {
            return Ok(None);
        };
        self.here.snapshot.push(Entry::Unboxed(value));
        Ok(Some(0))
    }

    pub(super) fn copy_from_returns(&mut self) -> Progress<RamChange> {
        let Some(value) = self.take_return()? else {
            return Ok(None);
        };
        self.here.snapshot.push_return(value);
        self.here.snapshot.push(Entry::Unboxed(value));
        Ok(Some(CELL))
    }

    /// Pops the return stack, if a register can hold its top value.
    fn take_return(&mut self) -> Progress<Option<Unboxed>> {
        if let Some(value) = self.here.snapshot.pop_return() {
            return Ok(Some(value));
        }
        let Some(kind) = self.run.state.return_stack().last().and_then(Kind::of) else {
            return Ok(None);
        };
        let register = self.free_register();
        let to = Unboxed { register, kind };
        self.emit_guard(Operation::TakeReturn { to })?;
        Ok(Some(to))
    }
}
