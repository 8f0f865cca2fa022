//! Tests that start no process. `tests/` has those that do.

mod crashes;
mod mempool;
mod networks;
mod simulation;
mod support;
