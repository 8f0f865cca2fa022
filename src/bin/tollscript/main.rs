//! The `tollscript` command: flags, files and printing around the library.

mod code;
mod commands;
mod console;
mod exit;
mod flags;
mod input;
mod leaves;
mod native;
mod output;
mod spend;
mod streams;

use std::process::ExitCode;

use clap::Parser;
use tollscript::cases::Observed;

use crate::exit::{CLOSED_PIPE, Stop, TROUBLE};

fn main() -> ExitCode {
    commands::Cli::parse().command.run().unwrap_or_else(report)
}

fn report(stop: Stop) -> ExitCode {
    match stop {
        Stop::Message(message) => console::error(&message),
        Stop::Compile {
            part,
            error,
            as_json,
        } => {
            console::diagnostic(&error);
            let object = Observed::compile_error(part, &error);
            if as_json && let Err(stop) = console::print_json(&object) {
                return report(stop);
            }
        }
        Stop::ClosedPipe => return CLOSED_PIPE.into(),
    }
    TROUBLE.into()
}
