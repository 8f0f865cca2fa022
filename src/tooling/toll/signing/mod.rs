//! The steps for signers who are apart, and the file that they pass round.

mod file;
#[cfg(feature = "serde")]
mod form;
mod plan;
mod signatures;

pub use file::SignersFile;
pub use plan::Plan;
pub use signatures::{Request, Review};
