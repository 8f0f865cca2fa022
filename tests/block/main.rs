//! Blocks against single checks, and Ed25519 against outside sources.

#![cfg(feature = "threads")]

mod cache;
mod ed25519;
mod equivalence;
mod put_off;
mod signatures;
mod support;
