//! Runs translated code.

// Each module uses only those above it.

mod fuel;

mod dispatch;

mod actions;
mod formulas;

mod encoding;

mod code;

pub(super) use code::Code;
pub(super) use dispatch::{Failure, Stop};
pub(super) use encoding::{Shortcuts, encode, fuses_with_jump};
