//! One file for each command.

mod target;

mod bench;
mod coins;
mod demo;
mod fund;
mod status;
mod submit;
mod up;
mod validator;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

/// A local network of four validators, for tests only: anyone can know its keys
#[derive(Debug, Parser)]
#[command(name = "tollscript-devnet")]
pub enum Command {
    Up(up::Flags),
    Fund(fund::Flags),
    Coins(coins::Flags),
    Submit(submit::Flags),
    Status(status::Flags),
    Demo(demo::Flags),
    Bench(bench::Flags),
    #[command(hide = true)]
    Validator(validator::Flags),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Up(flags) => up::run(flags)?,
            Self::Fund(flags) => fund::run(flags)?,
            Self::Coins(flags) => coins::run(flags)?,
            Self::Submit(flags) => submit::run(flags)?,
            Self::Status(flags) => status::run(flags)?,
            Self::Demo(flags) => return demo::run(flags),
            Self::Bench(flags) => bench::run(flags)?,
            Self::Validator(flags) => validator::run(flags)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
