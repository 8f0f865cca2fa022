//! Results go to standard output and messages to standard error. Only messages have colour, which
//! anstream drops off a terminal and under `NO_COLOR`.

use std::{
    fmt::Display,
    io::{self, BufWriter, StdoutLock, Write},
};

use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;
use tollscript::{
    cases::{Case, Position},
    lang::{Diagnostic, printable},
};

use crate::{
    exit::Stop,
    streams::{self, Named},
};

/// Buffered standard output. Flush it, or a failed write goes unnoticed.
pub(crate) fn results() -> BufWriter<Named<StdoutLock<'static>>> {
    BufWriter::new(streams::stdout())
}

pub(crate) fn print_line(line: impl Display) -> Result<(), Stop> {
    let mut out = results();
    writeln!(out, "{line}")?;
    Ok(out.flush()?)
}

pub(crate) fn print_json(object: &impl Serialize) -> Result<(), Stop> {
    let mut out = results();
    write_json(&mut out, object)?;
    Ok(out.flush()?)
}

pub(crate) fn write_json(out: &mut impl Write, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}

pub(crate) fn diagnostic(diagnostic: &Diagnostic) {
    message(diagnostic.render(true));
}

pub(crate) fn diagnostics(all: &[Diagnostic]) {
    all.iter().for_each(diagnostic);
}

pub(crate) fn error(text: &str) {
    labelled("error", AnsiColor::BrightRed.on_default(), text);
}

pub(crate) fn warning(text: &str) {
    labelled("warning", AnsiColor::Yellow.on_default(), text);
}

pub(crate) fn note(text: &str) {
    message(printable(text));
}

fn labelled(label: &str, colour: Style, text: &str) {
    let style = colour.bold();
    message(format_args!("{style}{label}{style:#}: {}", printable(text)));
}

fn message(text: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// `1 spend`, `2 spends`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A case's place in its file and, if it has one, the start of its name.
pub(crate) fn titled(position: Position, case: &Case) -> String {
    match &case.name {
        Some(name) => format!("{position} ({name:.100})"),
        None => position.to_string(),
    }
}
