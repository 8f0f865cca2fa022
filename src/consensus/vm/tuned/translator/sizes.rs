//! What translated instructions add to the RAM in use.

use crate::consensus::{
    value::{CELL_RAM, binary_ram},
    vm::meters::CALL_RAM,
};

/// The RAM of any value that fits a register.
pub(super) const CELL: i16 = CELL_RAM as i16;
pub(super) const FUNCTION_ID: i16 = binary_ram(32) as i16;
pub(super) const FRAME: i16 = CALL_RAM as i16;
/// The most slots that a translated `!` opens. It frees two cells too.
pub(super) const MOST_OPENED_SLOTS: u8 = 4;
/// The most RAM that a translated instruction adds: an id, the two cells of
/// `2dup`, or those slots.
pub(super) const MOST_RAM: i16 = FUNCTION_ID;
const _: () = assert!(2 * CELL <= MOST_RAM && FRAME <= MOST_RAM);
const _: () = assert!((MOST_OPENED_SLOTS as i16 - 2) * CELL <= MOST_RAM);
