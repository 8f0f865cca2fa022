//! The variables of a run. Nothing here counts gas or RAM.

use alloc::vec::Vec;
use core::mem;

use super::stack::make_room;
use crate::consensus::value::Value;

/// The slots in use. Slot 1 is at index 0.
///
/// Many slots are mostly an array of numbers, and a look at one may miss the cache. While none has
/// held more than a cell, none owns memory, so they are overwritten and cleared without a look.
#[derive(Clone, Debug, Default)]
pub(super) struct Slots {
    values: Vec<Value>,
    has_held_more_than_a_cell: bool,
}

impl Slots {
    #[inline(always)]
    pub(super) fn values(&self) -> &[Value] {
        &self.values
    }

    /// Brings the slots up to `highest`, which is above all that are in use, into use.
    #[inline(always)]
    pub(super) fn open(&mut self, highest: usize, max_ram: u64) {
        if highest > self.values.capacity() {
            let opened = highest - self.values.len();
            make_room(&mut self.values, opened, max_ram);
        }
        self.values.resize_with(highest, Value::nil);
    }

    /// Puts `value` at `index`, which is in use, and gives what was there.
    #[inline(always)]
    pub(super) fn replace(&mut self, index: usize, value: Value) -> Value {
        self.has_held_more_than_a_cell |= !value.is_one_cell();
        mem::replace(&mut self.values[index], value)
    }

    /// Puts `cell`, a value of one cell, at `index`, if that is in use and holds one cell too. Gives
    /// whether it did.
    #[inline(always)]
    pub(super) fn overwrite_cell(&mut self, index: usize, cell: Value) -> bool {
        debug_assert!(cell.is_one_cell());
        // One cell owns no memory, so neither value needs dropping.
        match self.values.get_mut(index) {
            Some(old) if !self.has_held_more_than_a_cell || old.is_one_cell() => {
                mem::forget(mem::replace(old, cell));
                true
            }
            _ => {
                mem::forget(cell);
                false
            }
        }
    }

    /// Keeps the buffer.
    #[inline]
    pub(super) fn clear(&mut self) {
        if mem::take(&mut self.has_held_more_than_a_cell) {
            self.values.clear();
        } else {
            self.values.drain(..).for_each(mem::forget);
        }
    }
}

impl Drop for Slots {
    #[inline]
    fn drop(&mut self) {
        self.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_owns_memory_is_neither_overwritten_nor_leaked() {
        let digest = Value::binary(&[7; 32]);
        let mut slots = Slots::default();
        slots.open(2, 1_000);
        slots.replace(1, digest.clone());
        let overwritten = [0, 1, 2].map(|index| slots.overwrite_cell(index, Value::int(5)));
        assert_eq!(overwritten, [true, false, false]);
        assert_eq!(slots.values(), [Value::int(5), digest.clone()]);
        assert!(digest.shared_address().is_some());
        drop(slots);
        assert!(digest.shared_address().is_none());
    }
}
