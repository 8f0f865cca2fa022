//! `tollscript trace`.

use std::{
    fs::File,
    io::{self, BufWriter, Read},
    path::{Path, PathBuf},
};

use clap::{Args, ValueHint};
use tollscript::workbench::{Ending, Format, MAX_PAGE_STEPS, Session};

use super::watching::Watching;
use crate::{
    console,
    exit::{DRY_RUN_PASSED, DRY_RUN_STOPPED, Exit, Stop, status},
    output, streams,
};

const PAGE_START: &[u8] = b"<!doctype html>";

/// Show each step of a run with its source, stack, gas and RAM, or where the gas went
#[derive(Debug, Args)]
#[command(after_help = "\
With a witness it works as `verify` does, and without one as `run` does: that sets the default
policy. The exit status is 0 if the run gets through and 1 if it is rejected; for a dry run, 3 and 4.

Examples:
  echo '2 3 +' | tollscript trace -
  tollscript trace lock.fs --witness spend.fs --context tx.json --html run.html
  tollscript trace fib.fs --profile")]
pub(crate) struct Flags {
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
    /// Print the gas by opcode, function and line, in place of the steps
    #[arg(long)]
    profile: bool,
    /// Write a page on which to scrub through the first 10,000 steps
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["json", "profile"])]
    html: Option<PathBuf>,
    #[command(flatten)]
    watching: Watching,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let spend = flags
        .watching
        .load()
        .map_err(|stop| stop.in_json(flags.json))?;
    flags.watching.watch(&spend, streams::stdin(), |session| {
        let ending = match &flags.html {
            Some(path) if path == Path::new("-") => {
                session.trace(Format::Html, console::results())?
            }
            Some(path) => write_page(session, path)?,
            None if flags.profile => print_profile(session, flags.json)?,
            None => session.trace(
                if flags.json {
                    Format::JsonLines
                } else {
                    Format::Text
                },
                console::results(),
            )?,
        };
        if let Some(why) = ending.diagnostic().filter(|_| !flags.json) {
            console::diagnostic(why);
        }
        Ok(match ending.verdict() {
            Some(verdict) => status(verdict.is_accepted()),
            None if ending.diagnostic().is_none() => DRY_RUN_PASSED.into(),
            None => DRY_RUN_STOPPED.into(),
        })
    })
}

fn print_profile(session: &Session<'_>, as_json: bool) -> Result<Ending, Stop> {
    let profile = session.profile()?;
    if as_json {
        console::print_json(&profile)
    } else {
        console::print_line(&profile)
    }?;
    Ok(profile.ending)
}

fn write_page(session: &Session<'_>, path: &Path) -> Result<Ending, Stop> {
    let name = path.display();
    // `--html lock.fs` is an easy slip, and must not cost the script.
    if holds_other_than_a_page(path).map_err(|cause| Stop::at(&name, cause))? {
        return Err(Stop::at(
            &name,
            "this file is not a page, so it is not overwritten",
        ));
    }
    let file = output::create(path)?;
    let ending = session
        .trace(Format::Html, BufWriter::new(file))
        .map_err(|cause| Stop::at(&name, cause))?;
    if ending.steps() > MAX_PAGE_STEPS {
        console::warning(&format!(
            "the page is cut at {MAX_PAGE_STEPS} of {} steps",
            ending.steps()
        ));
    }
    console::note(&format!("wrote {name}"));
    console::print_line(&ending)?;
    Ok(ending)
}

fn holds_other_than_a_page(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path)?
            .take(PAGE_START.len() as u64)
            .read_to_end(&mut start)?;
    }
    Ok(!start.is_empty() && !start.eq_ignore_ascii_case(PAGE_START))
}
