//! The machine's state along one path, with terms in place of values. Each part keeps one kind of
//! fact, and says how two paths that are merged combine it.

mod stop;

mod calls;
mod functions;
mod memory;
mod signatures;
mod trail;

mod doubts;

mod state;

mod merge;

pub(super) use calls::{Frame, Patience};
pub(super) use doubts::Doubt;
pub(super) use memory::{Held, Memory};
pub(super) use merge::Likeness;
pub(super) use signatures::Signature;
pub(super) use state::Path;
pub(super) use stop::{Step, Stop};
