//! The demonstration, and its verdict.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use crate::{demo, genesis::TEST_KEYS};

/// Try good and bad spends and a crash on a fresh network. The status is 1 if the validators
/// disagree, or a bad spend got in
#[derive(Debug, Args)]
pub struct Flags {
    /// Print only the outcome, as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(flags: Flags) -> Result<ExitCode> {
    eprintln!("{TEST_KEYS}");
    let report = demo::run(&|event| {
        if !flags.json {
            println!("{event}");
        }
    })?;
    if flags.json {
        println!("{}", serde_json::to_string_pretty(&report)?);
    } else {
        print!("{report}");
    }
    Ok(ExitCode::from(u8::from(!report.is_sound())))
}
