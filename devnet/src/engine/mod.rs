//! Puts a [`Node`](crate::node::Node) under commonware: simplex orders the blocks, and marshal
//! keeps them, fetches those that were missed and hands them over in order.

mod application;
mod relay;
mod storage;
mod wiring;

pub use application::Application;
#[cfg(test)]
pub use application::{Scheme, View};
#[cfg(test)]
pub use wiring::CHANNELS;
pub use wiring::{MESSAGES_A_SECOND, NAMESPACE, Peers, run};
