//! From a checked contract to bytecode. `docs/toll-bytecode.md` describes the result.
//!
//! Every choice made in this folder decides bytes, and so addresses. None may change, except under
//! a new number in a source's `toll 1;` line.

mod assembly;
mod conditions;
mod early_reads;
mod expressions;
mod generator;
mod header;
mod paths;
mod pool;
mod script;
mod slots;

pub(super) use script::generate;
