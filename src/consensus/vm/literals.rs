//! The binaries that a run has built from the immediates of `binary`.
//!
//! `binary` has one price for any length. The price per byte of code pays for one copy, so where
//! the instruction can run again, that copy is kept and shared. It is the run's own even when the
//! script was decoded ahead: threads that shared one would fight over its reference count.

use alloc::vec::Vec;

use super::program::{Address, Program};
use crate::consensus::value::{MAX_CELL_BYTES, Value};

#[derive(Clone, Debug, Default)]
pub(super) struct Literals {
    /// For each part, by [`index`]. Empty until one is kept.
    built: [Vec<Option<Value>>; 2],
}

/// Those that are kept are longer than this divisor, so no two have the same index.
#[inline(always)]
fn index(offset: usize) -> usize {
    offset / MAX_CELL_BYTES
}

impl Literals {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        for built in &mut self.built {
            built.clear();
        }
    }

    /// What the `binary` at `address`, which holds `bytes`, pushes.
    #[inline(always)]
    pub(super) fn get(&mut self, program: &Program<'_>, address: Address, bytes: &[u8]) -> Value {
        if bytes.len() <= MAX_CELL_BYTES || !program.layout(address).can_repeat() {
            return Value::binary(bytes);
        }
        let built = &mut self.built[address.part_index()];
        if built.is_empty() {
            built.resize(index(program.bytes(address).len()), None);
        }
        built[index(address.offset())]
            .get_or_insert_with(|| Value::binary(bytes))
            .clone()
    }
}
