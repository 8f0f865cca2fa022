//! The prices of work that grows with an operand. Base prices are in the opcode table.
//!
//! `docs/gas.md` has the measurements behind them. Operands are bounded by the RAM limit, so only
//! the prices that a policy sets can overflow, and those saturate.

use super::value::{CELL_RAM, MAX_CELL_BYTES};

/// Each byte of witness and script: decoding it, and hashing it into a function's id.
pub(crate) const CODE_BYTE: u64 = 10;
/// The default `signature_gas`, which sets the scale of all the others.
pub(crate) const SIGNATURE: u64 = 20_000;
/// The default `proof_step_gas`.
pub(crate) const PROOF_STEP: u64 = 120;
/// The default `lookup_gas`.
pub(crate) const LOOKUP: u64 = 2_000;
/// Each 64 bytes hashed.
pub(crate) const HASH_BLOCK: u64 = 80;
/// Each binary of more than 8 bytes that is read or built, which may be a trip to main memory.
pub(crate) const LONG_BINARY: u64 = 60;
/// Each 8 bytes of a long binary that is read or built.
pub(crate) const WORD: u64 = 5;
/// Each list element that is visited or built.
pub(crate) const ELEMENT: u64 = 30;
/// With no more RAM than this in use, all of it fits a processor's nearer caches.
pub(crate) const NEAR_RAM: u64 = 256 * 1024;
/// Beyond that, each step from one value to another may be a trip to main memory.
pub(crate) const FAR: u64 = 200;
/// Each variable slot that comes into use.
pub(crate) const SLOT: u64 = 10;
/// Each value that `tuckn` or `pickn` passes.
pub(crate) const PASSED_VALUE: u64 = 1;
/// Each value that a host function pushes, before its size.
pub(crate) const HOST_PUSH: u64 = 30;
/// `rem` takes this many times as long over a binary as other instructions do.
pub(crate) const DIVISION_FACTOR: u64 = 2;

/// Hashing `length` bytes: each whole block, and one more for the rest and the padding.
#[inline]
pub(crate) const fn hashing(length: u64) -> u64 {
    (length / 64 + 1) * HASH_BLOCK
}

/// Reading or building a binary of `length` bytes. Up to 8 are covered by the base price.
#[inline]
pub(crate) const fn bytes(length: u64) -> u64 {
    if length <= MAX_CELL_BYTES as u64 {
        0
    } else {
        LONG_BINARY + length.div_ceil(8) * WORD
    }
}

/// Going on to another list element, or to another value of a stack that is larger than a cell.
#[inline]
pub(crate) const fn distance(ram_in_use: u64) -> u64 {
    if ram_in_use > NEAR_RAM { FAR } else { 0 }
}

/// Visiting or building `count` list elements.
#[inline]
pub(crate) const fn elements(count: u64, ram_in_use: u64) -> u64 {
    count * (ELEMENT + distance(ram_in_use))
}

/// Walking the whole of a list of size `ram`, in which each element takes two cells or more.
#[inline]
pub(crate) const fn deep_list(ram: u64, ram_in_use: u64) -> u64 {
    elements(ram / (2 * CELL_RAM), ram_in_use)
}

/// A Merkle proof of `length` bytes, by its steps: each is a side byte and a digest.
#[inline]
pub(crate) const fn proof(length: u64, step_gas: u64) -> u64 {
    length.div_ceil(33).saturating_mul(step_gas)
}
