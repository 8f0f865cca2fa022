//! A small chain of four validators on tollscript, for tests. `docs/devnet.md` is its manual.

mod genesis;

mod block;
mod node;

mod engine;

mod answers;
mod api;
mod client;
mod faucet;
mod ports;
mod processes;

mod demo;

mod commands;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    commands::Command::parse().run().unwrap_or_else(|cause| {
        eprintln!("error: {cause:#}");
        // As in `tollscript`: 1 is a refusal, and 2 is no verdict.
        let is_refusal = cause
            .downcast_ref()
            .is_some_and(answers::Problem::is_verdict);
        ExitCode::from(if is_refusal { 1 } else { 2 })
    })
}
