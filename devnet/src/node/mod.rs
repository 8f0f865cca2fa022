//! The chain's state and rules. This is the part to copy: it has every call into tollscript, and
//! knows nothing of votes, peers or HTTP.

mod admission;
mod blocks;
mod branch;
mod mempool;
mod state;
pub mod store;

pub use admission::{Admission, Status};
pub use branch::Branch;
pub use state::Node;
