//! Running a witness and a script to a verdict.

use alloc::vec::Vec;

use super::{
    deferral::{Abandoned, SignatureChecker},
    loader::Loader,
    run::Run,
    state::RunState,
    tuned::{Engine, run_to_end},
    verdict::{Mode, Outcome, SpendResult, Verdict},
};
use crate::consensus::{
    bytecode::script::ScriptRef, context::Context, error::NodeFailure, policy::Policy,
};

/// Decides whether `script` accepts the spend that `witness` makes.
///
/// ```
/// use tollscript::{Facts, Opcode, Policy, bytecode::Builder, crypto::sha256, verify};
///
/// let lock = Builder::new().op(Opcode::Hash).binary(&sha256(b"secret")).op(Opcode::Eq).finish()?;
/// let witness = Builder::new().binary(b"secret").finish()?;
/// assert!(verify(&lock, &witness, &Facts::default(), &Policy::transaction())?.is_accepted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// `Ok` does not mean accepted: look at the [`Verdict`]. `Err` means that this node has none,
/// because its context failed or its policy is invalid.
pub fn verify<'a>(
    script: impl Into<ScriptRef<'a>>,
    witness: &[u8],
    context: &dyn Context,
    policy: &Policy,
) -> Result<Verdict, NodeFailure> {
    Machine::new().run(Mode::Verify, script, witness, context, policy)
}

/// Runs `witness` and then `script`, and gives the final stack without judging it.
///
/// # Errors
/// As for [`verify`].
pub fn execute<'a>(
    script: impl Into<ScriptRef<'a>>,
    witness: &[u8],
    context: &dyn Context,
    policy: &Policy,
) -> Result<Verdict, NodeFailure> {
    Machine::new().run(Mode::Execute, script, witness, context, policy)
}

/// Runs spends one after another, and reuses its buffers.
///
/// ```
/// use tollscript::{Facts, Machine, Mode, Policy};
///
/// let mut machine = Machine::new();
/// for witness in [[0x8d], [0x8e]] {
///     let verdict = machine.run(Mode::Verify, &[], &witness, &Facts::default(), &Policy::transaction())?;
///     assert!(verdict.is_accepted());
/// }
/// # Ok::<(), tollscript::NodeFailure>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Machine {
    engine: Engine,
    loader: Loader,
    state: RunState,
    extra_work: i64,
    /// Whether an [`Outcome`] goes without its stack, whose buffer then serves the next run.
    omits_stacks: bool,
}

impl Machine {
    /// A machine that has allocated nothing yet.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// A machine that runs code on `engine`.
    pub fn with_engine(engine: Engine) -> Self {
        Self {
            engine,
            ..Self::default()
        }
    }

    /// Does what [`verify`] or [`execute`] does.
    ///
    /// # Errors
    /// As for [`verify`].
    pub fn run<'a>(
        &mut self,
        mode: Mode,
        script: impl Into<ScriptRef<'a>>,
        witness: &[u8],
        context: &dyn Context,
        policy: &Policy,
    ) -> Result<Verdict, NodeFailure> {
        self.run_with(None, mode, script.into(), witness, context, policy)
            .expect("only a checker abandons a run")
    }

    /// How the last run left the machine. After a rejection the stack still holds the faulty
    /// instruction's operands, unless that was `host` or ran out of RAM. An accepted run's stack
    /// has moved to its [`Outcome`]. Under an invalid policy no run starts, so this stays as it was.
    pub fn state(&self) -> &RunState {
        &self.state
    }

    /// What the tuned path cost the last run, less what it saved, counted without a clock in units
    /// of about a processor cycle. Under [`Engine::Adaptive`] it is at most a sixth of the gas used.
    ///
    /// It is for tests. No verdict depends on it, and it may differ between builds and releases.
    pub fn extra_work(&self) -> i64 {
        self.extra_work
    }

    /// From now on each [`Outcome`] has an empty stack.
    pub(crate) fn omit_stacks(&mut self) {
        self.omits_stacks = true;
    }

    /// From now on the runs work on copies of the values that contexts give. This is for a machine
    /// beside others on other threads, which may be given the same values.
    #[cfg(feature = "threads")]
    pub(crate) fn copy_answers(&mut self) {
        self.state.answers().switch_on();
    }

    /// With a `checker`, the result stands only once the signatures that it deferred prove valid.
    pub(crate) fn run_with(
        &mut self,
        checker: Option<&mut dyn SignatureChecker>,
        mode: Mode,
        script: ScriptRef<'_>,
        witness: &[u8],
        context: &dyn Context,
        policy: &Policy,
    ) -> Result<SpendResult, Abandoned> {
        if let Err(invalid) = policy.validate() {
            return Ok(Err(NodeFailure::new(invalid)));
        }
        let state = &mut self.state;
        state.reset(policy);
        self.extra_work = 0;
        let program = match self
            .loader
            .load(script, witness, policy, state.meters_mut())
        {
            Ok(program) => program,
            Err(rejection) => return Ok(Ok(Verdict::Rejected(rejection))),
        };
        let mut run = Run {
            state,
            program: &program,
            context,
            policy,
            // The closure shortens the lifetime inside the `dyn` to that of the other borrows.
            checker: checker.map(|checker| -> &mut dyn SignatureChecker { checker }),
        };
        if let Err(halt) = run_to_end(&mut run, self.engine, &mut self.extra_work) {
            return run.result_of(halt);
        }
        if let Err(halt) = run.judge(mode) {
            return run.result_of(halt);
        }
        let stack = if self.omits_stacks {
            Vec::new()
        } else {
            state.take_stack()
        };
        let outcome = Outcome {
            stack,
            gas_used: state.gas_used(),
            ram_peak: state.ram_peak(),
        };
        Ok(Ok(Verdict::Accepted(outcome)))
    }
}
