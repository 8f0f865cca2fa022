//! The two kinds of value: binaries and lists.
//!
//! Values are immutable and shared, and know their size, length and depth, so that copying and
//! measuring one takes constant time. Their types refer to each other, and so stand together in
//! `repr`; the other files hold their methods.

mod binary;
mod common;
mod list;
mod repr;
mod size;

pub use binary::Bytes;
pub use list::Elements;
pub use repr::Value;
pub(crate) use repr::{List, Repr};
pub(crate) use size::{CELL_RAM, MAX_CELL_BYTES, MAX_DEPTH, binary_ram};
