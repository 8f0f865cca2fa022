//! Variable slots.

use core::mem;

use crate::consensus::{
    error::ErrorKind,
    gas,
    value::{CELL_RAM, Value},
    vm::{
        run::{Run, Step},
        state::make_room,
    },
};

impl Run<'_> {
    /// The index of the slot that the top value names.
    #[inline(always)]
    fn slot_index(&self) -> Step<usize> {
        let slot = self.top_int()?;
        if slot == 0 || slot > self.policy.max_variables {
            return Err(ErrorKind::OutOfRange.into());
        }
        Ok(slot as usize - 1)
    }

    pub(super) fn slots_left(&self) -> u64 {
        u64::from(self.policy.max_variables) - self.state.variables.len() as u64
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self) -> Step {
        let value = self
            .state
            .variables
            .get(self.slot_index()?)
            .map_or(Value::nil(), Value::clone);
        self.state.replace(1, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn store(&mut self) -> Step {
        let index = self.slot_index()?;
        if index >= self.state.variables.len() {
            self.open_slots(index + 1)?;
        }
        self.state.discard(1);
        let value = self.state.stack.pop().ok_or(ErrorKind::StackUnderflow)?;
        let old = mem::replace(&mut self.state.variables[index], value);
        self.state.meters.ram -= old.ram();
        old.release();
        Ok(())
    }

    #[inline(never)]
    fn open_slots(&mut self, highest: usize) -> Step {
        let opened = highest - self.state.variables.len();
        self.charge(opened as u64 * gas::SLOT)?;
        let state = &mut *self.state;
        let ram = state.meters.ram + opened as u64 * CELL_RAM;
        // The store goes on to free two cells: the slot's number, and the empty list that it held.
        if ram - 2 * CELL_RAM > state.meters.max_ram {
            return Err(ErrorKind::OutOfRam.into());
        }
        state.meters.ram = ram;
        if highest > state.variables.capacity() {
            make_room(&mut state.variables, opened, state.meters.max_ram);
        }
        state.variables.resize_with(highest, Value::nil);
        Ok(())
    }
}
