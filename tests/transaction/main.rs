//! The standard transaction in the library. `tests/vectors.rs` runs its vectors, and
//! `tests/properties` its random blocks.

#![cfg(all(feature = "cases", feature = "wallet"))]

mod support;

mod addresses;
mod blocks;
mod builder;
mod encoding;
mod files;
mod scripts;
mod vectors;
