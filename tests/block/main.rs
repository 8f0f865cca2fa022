//! Blocks against single checks, and Ed25519 against outside sources.

#![cfg(feature = "threads")]

mod cache;
mod deferred;
mod ed25519;
mod equivalence;
mod signatures;
mod support;
