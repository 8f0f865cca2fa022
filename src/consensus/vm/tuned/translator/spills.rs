//! Moving values between the machine's stacks and registers. Taking one out is
//! to *unbox* it, and putting it back is to *spill* it.

use super::{Progress, Translator};
use crate::consensus::{
    value::Value,
    vm::tuned::{
        operation::Operation,
        registers::{Kind, Register, Unboxed},
        snapshot::Entry,
    },
};

impl Translator<'_, '_> {
    /// What `register` holds now.
    pub(super) fn bits(&self, register: Register) -> u64 {
        self.translation.registers().get(register)
    }

    pub(super) fn free_register(&self) -> Register {
        self.here.snapshot.registers_in_use().first_free()
    }

    pub(super) fn push(&mut self, register: Register, kind: Kind) {
        let value = Unboxed { register, kind };
        self.here.snapshot.push(Entry::Unboxed(value));
    }

    /// Pushes a constant, and gives whether there was a register for it.
    pub(super) fn try_push_constant(&mut self, bits: u64, kind: Kind) -> bool {
        let Some(register) = self.translation.registers_mut().constant(bits) else {
            return false;
        };
        self.push(register, kind);
        true
    }

    /// The depth on the machine's stack of a value at `position`. No position
    /// that is translated is far beyond the snapshot's entries.
    pub(super) fn depth(&self, position: usize) -> u8 {
        self.here.snapshot.boxed_above(position) as u8
    }

    /// The value at `position`, if it is on the machine's stack.
    pub(super) fn boxed_value(&self, position: usize) -> Option<&Value> {
        if self.here.snapshot.entry(position) != Entry::Boxed {
            return None;
        }
        let depth = self.depth(position).into();
        self.run.state.stack().iter().rev().nth(depth)
    }

    /// The kind of the value at `position`, if a register can hold it.
    pub(super) fn kind(&self, position: usize) -> Option<Kind> {
        match self.here.snapshot.entry(position) {
            Entry::Unboxed(value) => Some(value.kind),
            _ => Kind::of(self.boxed_value(position)?),
        }
    }

    /// The top value, if it is an int that is the same each time.
    pub(super) fn constant_on_top(&self) -> Option<u32> {
        match self.here.snapshot.entry(0) {
            Entry::Unboxed(top) if top.kind == Kind::Int && top.register.is_constant() => {
                Some(self.bits(top.register) as u32)
            }
            _ => None,
        }
    }

    /// Brings the value at `position` into a register, if one can hold it.
    pub(super) fn unbox(&mut self, position: usize) -> Progress<Option<Unboxed>> {
        if let Entry::Unboxed(value) = self.here.snapshot.entry(position) {
            return Ok(Some(value));
        }
        let Some(kind) = self.kind(position) else {
            return Ok(None);
        };
        let register = self.free_register();
        let to = Unboxed { register, kind };
        let depth = self.depth(position);
        self.emit_guard(Operation::Take { to, depth })?;
        self.here.snapshot.set_entry(position, Entry::Unboxed(to));
        Ok(Some(to))
    }

    /// As [`unbox`](Self::unbox), but only for an int or a long.
    pub(super) fn unbox_number(&mut self, position: usize) -> Progress<Option<Unboxed>> {
        if self.kind(position).is_some_and(Kind::is_number) {
            self.unbox(position)
        } else {
            Ok(None)
        }
    }

    /// Unboxes the top two values if both can be. The lower one comes first.
    pub(super) fn unbox_two(&mut self) -> Progress<Option<(Unboxed, Unboxed)>> {
        if self.kind(0).is_none() || self.kind(1).is_none() {
            return Ok(None);
        }
        let top = self.unbox(0)?;
        Ok(self.unbox(1)?.zip(top))
    }

    /// Has the value at `position` on the machine's stack.
    pub(super) fn spill(&mut self, position: usize) -> Progress {
        let depth = self.depth(position);
        self.emit(match self.here.snapshot.entry(position) {
            Entry::Boxed => return Ok(()),
            Entry::Unboxed(from) => Operation::Put { from, depth },
            Entry::Function(function) => Operation::PutFunction { function, depth },
        })?;
        self.here.snapshot.set_entry(position, Entry::Boxed);
        Ok(())
    }

    /// Spills from the bottom, until the snapshot has at most `kept` entries of
    /// the stack.
    pub(super) fn spill_stack(&mut self, kept: usize) -> Progress {
        for position in (kept..self.here.snapshot.stack_entries()).rev() {
            self.spill(position)?;
            self.here.snapshot.forget_bottom();
        }
        Ok(())
    }

    /// The same for the return stack.
    pub(super) fn spill_returns(&mut self, kept: usize) -> Progress {
        while let Some(from) = self.here.snapshot.take_return_beyond(kept) {
            self.emit(Operation::PutReturn { from })?;
        }
        Ok(())
    }
}
