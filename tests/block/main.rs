//! Blocks against single checks, and the signature schemes against outside sources.

#![cfg(feature = "threads")]

#[cfg(feature = "bip340")]
mod bip340;
mod cache;
mod deferred;
mod ed25519;
mod equivalence;
mod fields;
mod panics;
mod schemes;
mod settings;
mod signatures;
mod support;
