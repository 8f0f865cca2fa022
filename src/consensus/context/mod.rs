//! What a chain supplies to its scripts.

mod answer;
mod facts;
mod forward;
mod host;
mod interface;

pub use answer::{Answer, ContextError, SignatureCheck};
pub use facts::Facts;
pub(crate) use forward::forward;
pub use host::HostCall;
pub(crate) use host::HostMachine;
pub use interface::Context;
