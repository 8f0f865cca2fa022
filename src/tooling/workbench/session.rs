//! What is to be watched.

use super::{dry_run::DryRun, printed::Printed};
use crate::{Context, Mode, NodeFailure, Policy, Stepper, lang::Compiled};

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
