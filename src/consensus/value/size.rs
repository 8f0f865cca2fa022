//! How the rules measure a value. Its *size* is the RAM that it counts for.

/// A *cell*: the size of a short binary and of an empty list, and what each element adds to a list.
pub(crate) const CELL_RAM: u64 = 16;
/// The longest binary whose size is one cell.
pub(crate) const MAX_CELL_BYTES: usize = 8;
/// The deepest list that a script may hold.
pub(crate) const MAX_DEPTH: u32 = 64;

/// The size of a binary of `length` bytes.
#[inline]
pub(crate) const fn binary_ram(length: u64) -> u64 {
    if length <= MAX_CELL_BYTES as u64 {
        CELL_RAM
    } else {
        CELL_RAM + length
    }
}
