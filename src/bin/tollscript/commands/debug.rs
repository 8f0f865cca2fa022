//! `tollscript debug`.

use std::{
    ffi::OsString,
    io::{self, BufRead, IsTerminal, Read, Write},
    process::ExitCode,
};

use clap::{Args, ValueHint};
use rustyline::{Config, DefaultEditor, error::ReadlineError};
use tollscript::workbench::{Debugger, Reply};

use super::watching::Watching;
use crate::{
    console,
    exit::{Exit, Stop},
    input::Input,
    streams,
};

const MAX_COMMAND_BYTES: usize = 4_096;

/// Step through a run, forwards and back, with breakpoints and watchpoints
#[derive(Debug, Args)]
#[command(after_help = "\
Commands come from standard input, one a line; `help` lists them. With a witness it works as `verify`
does, and without one as `run` does. The exit status is no verdict: it is 0, or 2 at the first wrong
command from a pipe.

Examples:
  tollscript debug lock.fs --witness spend.fs --context tx.json
  printf 'break 3\\ncontinue\\nstack\\nback\\n' | tollscript debug fib.fs
  tollscript debug gcd.slg --stdin numbers.txt")]
pub(crate) struct Flags {
    /// What the program reads, since standard input holds the commands [default: nothing]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    stdin: Option<Input>,
    #[command(flatten)]
    watching: Watching,
}

pub(super) fn run(flags: &Flags) -> Exit {
    let spend = flags.watching.load()?;
    let input = flags
        .stdin
        .as_ref()
        .map_or(Ok(Box::new(io::empty()) as Box<dyn BufRead>), Input::open)?;
    let mut commands = Input::from(OsString::from("-")).open().map_err(|_| {
        Stop::new("no file can be `-`, as standard input holds the debugger's commands")
    })?;
    flags.watching.watch(&spend, input, |session| {
        let mut debugger = session.debug()?;
        if io::stdin().is_terminal() {
            // The editor takes the lock on standard input for itself.
            drop(commands);
            converse(&mut debugger)
        } else {
            follow(&mut debugger, &mut commands)
        }
    })
}

/// Takes commands from a prompt with line editing. The history lasts as long as the run.
fn converse(debugger: &mut Debugger<'_>) -> Exit {
    let trouble = |cause: ReadlineError| Stop::at("the terminal", cause);
    let config = Config::builder().auto_add_history(true).build();
    let mut editor = DefaultEditor::with_config(config).map_err(trouble)?;
    let mut out = streams::stdout();
    console::note("`help` lists the commands, and an empty line repeats the last move.");
    debugger.show(&mut out)?;
    loop {
        out.flush()?;
        let line = match editor.readline("(debug) ") {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(ExitCode::SUCCESS),
            Err(cause) => return Err(trouble(cause)),
        };
        match debugger.command(&line, &mut out)? {
            Reply::Quit => return Ok(ExitCode::SUCCESS),
            Reply::Mistake(why) => console::error(&why),
            _ => {}
        }
    }
}

/// Takes commands from a file or a pipe, up to the first that is wrong.
fn follow(debugger: &mut Debugger<'_>, commands: &mut dyn BufRead) -> Exit {
    let mut out = streams::stdout();
    debugger.show(&mut out)?;
    for number in 1_u64.. {
        let Some(line) = read_command(commands)? else {
            break;
        };
        // A blank line in a file of commands is only spacing.
        if line.trim().is_empty() {
            continue;
        }
        match debugger.command(&line, &mut out)? {
            Reply::Quit => break,
            Reply::Mistake(why) => return Err(Stop::at(format_args!("<stdin>:{number}"), why)),
            _ => {}
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn read_command(commands: &mut dyn BufRead) -> Result<Option<String>, Stop> {
    let mut line = Vec::new();
    let mut bounded = commands.take(MAX_COMMAND_BYTES as u64 + 1);
    bounded
        .read_until(b'\n', &mut line)
        .map_err(|cause| Stop::at("<stdin>", cause))?;
    if line.len() > MAX_COMMAND_BYTES {
        return Err(Stop::at(
            "<stdin>",
            format_args!("a command is longer than {MAX_COMMAND_BYTES} bytes"),
        ));
    }
    if line.contains(&0) {
        return Err(Stop::at(
            "<stdin>",
            "commands must be UTF-8, and this looks like UTF-16",
        ));
    }
    Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into_owned()))
}
