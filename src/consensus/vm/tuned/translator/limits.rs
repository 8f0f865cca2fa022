//! How large a trace and its snapshots can get, and the sums which show that no
//! count overflows and that the budget is never overdrawn.

use super::sizes::MOST_RAM;
use crate::consensus::vm::tuned::{
    budget::{FLOOR, MOST_SAVED, work},
    operation::Operation,
    pending::Pending,
    registers::Register,
};

/// The most entries of each sort that a snapshot keeps from one instruction to
/// the next.
pub(super) const MOST_STACK_ENTRIES: usize = 12;
pub(super) const MOST_RETURN_ENTRIES: usize = 6;
pub(super) const MOST_VARIABLES: usize = 16;
/// A call within so many inlined calls ends the trace.
pub(super) const MOST_INLINED_CALLS: usize = 4;

/// A path of this length is ended at once. That bounds what is pending, and
/// how far a slice can overrun.
pub(super) const LONGEST_PATH: u16 = 256;

/// An instruction adds at most two values to the snapshot.
const MOST_VALUES: usize = MOST_STACK_ENTRIES + MOST_RETURN_ENTRIES + MOST_VARIABLES + 2;
const MOST_ENTRIES: u64 = (MOST_VALUES + MOST_INLINED_CALLS + 1) as u64;

/// What one instruction adds, if the trace also ends with it. Each entry of the
/// snapshot is spilled or moved once. The instruction itself takes at most five
/// operations and four exits, as a `pickn` does, and the end three of each.
const OPERATIONS_ADDED: u64 = MOST_ENTRIES + 5 + 3;
const EXITS_ADDED: u64 = 4 + 3;

/// Each instruction adds to the length of its path, as do each 4 units of work.
/// The last instruction may take the path beyond its limit.
const PENDING_INSTRUCTIONS: u64 = LONGEST_PATH as u64;
const PENDING_WORK: u64 = 4 * LONGEST_PATH as u64 + OPERATIONS_ADDED * Operation::MOST_WORK as u64;

const _: () = {
    // A result needs one more register.
    assert!(MOST_VALUES < Register::TEMPORARIES as usize);

    // What is pending fits its fields, and those of the executor's fuel.
    assert!(PENDING_INSTRUCTIONS * Pending::MOST_GAS < 1 << 31);
    assert!(PENDING_INSTRUCTIONS * (MOST_RAM as u64) < 1 << 15);
    assert!(PENDING_INSTRUCTIONS * (MOST_SAVED as u64) < 1 << 15);
    assert!(PENDING_WORK < 1 << 15);

    // The floor covers translating that instruction, and then leaving.
    let translating = work::TRANSLATE
        + work::JOIN
        + OPERATIONS_ADDED * (work::ADD_OPERATION + work::SLICE)
        + EXITS_ADDED * work::ADD_EXIT;
    let leaving = PENDING_WORK + MOST_ENTRIES * work::RESTORE;
    assert!(translating + leaving <= FLOOR as u64);
};
