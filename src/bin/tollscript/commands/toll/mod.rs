//! The commands for Toll contracts.

mod assets;
mod failure;
mod result;

pub(super) mod signers;
pub(super) mod spend;
pub(super) mod summary;
pub(super) mod test;
