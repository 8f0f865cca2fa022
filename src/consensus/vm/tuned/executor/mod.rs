//! Runs translated code.

mod dispatch;

mod actions;

mod encoding;

pub(super) use dispatch::{Failure, Stop, Threaded, run_slice};
pub(super) use encoding::{encode, encode_with_jump};
