//! All that a verdict depends on. A module uses only those listed before it.

pub(crate) mod value;

pub(crate) mod opcode;

pub(crate) mod error;

pub(crate) mod gas;

pub mod crypto;

pub(crate) mod policy;

pub mod bytecode;

pub(crate) mod context;

pub(crate) mod vm;

pub mod block;

pub mod transaction;

#[cfg(test)]
mod specification_tests;
