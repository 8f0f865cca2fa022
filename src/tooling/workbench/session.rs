//! What is to be watched, and the ways to watch it.

use std::io::Write;

use super::{
    debugger::Debugger, dry_run::DryRun, ending::Ending, page, printed::Printed, profile::Profile,
    stream, tracer::Tracer,
};
use crate::{Context, Mode, NodeFailure, Policy, Stepper, lang::Compiled};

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

/// A spend or a program, ready to be traced, profiled or debugged. For code without a source, use
/// [`Compiled::from_bytecode`].
///
/// ```
/// use tollscript::lang::{Language, Options, Source, compile};
/// use tollscript::workbench::{Format, Session};
/// use tollscript::{Facts, Mode, Policy};
///
/// let script = compile(&Source::new("sum.fs", "2 3\n+"), Language::Forth, &Options::default())?;
/// let (facts, policy) = (Facts::default(), Policy::transaction());
/// let session = Session::new(Mode::Verify, &script, None, &facts, &policy);
///
/// let mut text = Vec::new();
/// assert_eq!(session.trace(Format::Text, &mut text)?.steps(), 3);
/// assert!(String::from_utf8(text)?.contains("sum.fs:2:1"));
///
/// let profile = session.profile()?;
/// assert_eq!(profile.by_line.iter().map(|line| line.gas).sum::<u64>(), profile.ending.gas_used());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Session<'a> {
    pub(super) mode: Mode,
    pub(super) script: &'a Compiled,
    pub(super) witness: Option<&'a Compiled>,
    pub(super) context: &'a dyn Context,
    pub(super) policy: &'a Policy,
    pub(super) dry_run: bool,
    pub(super) printed: Printed,
}

impl<'a> Session<'a> {
    /// Nothing runs yet.
    pub fn new(
        mode: Mode,
        script: &'a Compiled,
        witness: Option<&'a Compiled>,
        context: &'a dyn Context,
        policy: &'a Policy,
    ) -> Self {
        Self {
            mode,
            script,
            witness,
            context,
            policy,
            dry_run: false,
            printed: Printed::default(),
        }
    }

    /// Runs under [`DryRun`], and marks all output as no verdict.
    #[must_use]
    pub fn dry_run(self, dry_run: bool) -> Self {
        Self { dry_run, ..self }
    }

    /// Shows what the context's host writes to `printed` at the step that wrote it.
    #[must_use]
    pub fn showing(self, printed: Printed) -> Self {
        Self { printed, ..self }
    }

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

    pub(super) fn start(&self) -> Result<Stepper<'a>, NodeFailure> {
        let witness = self.witness.map_or(&[][..], Compiled::bytecode);
        Stepper::new(self.mode, self.script.bytecode(), witness, self.policy)
    }

    /// Takes a step under `context`, which is the session's own or wraps it.
    pub(super) fn step(
        &self,
        stepper: &mut Stepper<'_>,
        context: &dyn Context,
    ) -> Result<(), NodeFailure> {
        if self.dry_run {
            stepper.step(&DryRun::new(context))
        } else {
            stepper.step(context)
        }
    }
}

impl std::fmt::Debug for Session<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Session");
        fields
            .field("script", self.script.source())
            .field("dry_run", &self.dry_run)
            .finish_non_exhaustive()
    }
}
