//! The ways to watch a session.

use std::io::Write;

use super::{
    debugger::Debugger, ending::Ending, page, profile::Profile, session::Session, stream,
    tracer::Tracer,
};
use crate::NodeFailure;

/// How [`Session::trace`] writes. `docs/debugging.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A table with a row for each step.
    Text,
    /// An object for the start, for each step, and for the end.
    JsonLines,
    /// One page that needs no network, with the first [`MAX_PAGE_STEPS`](super::MAX_PAGE_STEPS).
    Html,
}

impl<'a> Session<'a> {
    /// Runs, and writes each step to `out` as it is taken. Give it a buffered writer.
    ///
    /// # Errors
    /// The policy is invalid, the context failed, or a write did: then the cause is the
    /// [`std::io::Error`].
    pub fn trace(&self, format: Format, mut out: impl Write) -> Result<Ending, NodeFailure> {
        let tracer = Tracer::new(self)?;
        let ending = match format {
            Format::Text => stream::write_text(tracer, &mut out),
            Format::JsonLines => stream::write_json_lines(tracer, &mut out),
            Format::Html => page::write(tracer, &mut out),
        }?;
        out.flush().map_err(NodeFailure::new)?;
        Ok(ending)
    }

    /// Runs, and counts the gas by opcode, function and line.
    ///
    /// # Errors
    /// The policy is invalid, or the context failed.
    pub fn profile(&self) -> Result<Profile, NodeFailure> {
        Tracer::new(self)?.finish()
    }

    /// A debugger that stands before the first instruction.
    ///
    /// # Errors
    /// The policy is invalid.
    pub fn debug(&self) -> Result<Debugger<'a>, NodeFailure> {
        Debugger::new(self.clone())
    }
}
