//! A run that goes one instruction at a time, for tracers and debuggers.

use core::ops::ControlFlow;

use super::{
    program::Loader,
    run::{Run, Step},
    state::RunState,
    verdict::{Mode, Outcome, Verdict},
};
use crate::consensus::{
    bytecode::{Instruction, script::ScriptRef},
    context::{Context, Facts},
    error::{NodeFailure, Part},
    policy::Policy,
};

/// Runs a spend step by step, on the same step function as [`verify`](crate::verify), which pays
/// nothing for this. A clone is a checkpoint.
///
/// ```
/// use std::ops::ControlFlow;
/// use tollscript::{Facts, Mode, Policy, Stepper};
///
/// let policy = Policy::transaction();
/// let mut stepper = Stepper::new(Mode::Verify, &[0x15, 0x32], &[0x8d], &policy)?; // 1 | dup +
/// let mut heights = Vec::new();
/// stepper.run(&Facts::default(), |stepper| {
///     heights.push(stepper.state().stack().len());
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(heights, [0, 1, 2]);
/// assert!(stepper.verdict().is_some_and(|verdict| verdict.is_accepted()));
/// # Ok::<(), tollscript::NodeFailure>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stepper<'a> {
    mode: Mode,
    policy: &'a Policy,
    state: RunState,
    /// Gone once the run has ended.
    loader: Option<Loader<'a>>,
    verdict: Option<Verdict>,
}

impl<'a> Stepper<'a> {
    /// Decodes both pieces of code, and stands before the first instruction. If they are refused
    /// or empty, the verdict is there at once.
    ///
    /// # Errors
    /// The policy is invalid.
    pub fn new(
        mode: Mode,
        script: impl Into<ScriptRef<'a>>,
        witness: &'a [u8],
        policy: &'a Policy,
    ) -> Result<Self, NodeFailure> {
        policy.validate().map_err(NodeFailure::new)?;
        let mut stepper = Self {
            mode,
            policy,
            state: RunState::default(),
            loader: None,
            verdict: None,
        };
        stepper.state.reset(policy);
        let mut loader = Loader::new(script.into(), witness);
        match loader.load(policy, &mut stepper.state.meters) {
            Ok(()) => stepper.loader = Some(loader),
            Err(rejection) => stepper.verdict = Some(Verdict::Rejected(rejection)),
        }
        stepper.advance(&Facts::default(), |_| Ok(()))?;
        Ok(stepper)
    }

    /// The instruction that [`step`](Self::step) will run; `None` once the run has ended.
    pub fn next_instruction(&self) -> Option<(Part, Instruction<'a>)> {
        Some((
            self.state.pc.part(),
            self.loader.as_ref()?.instruction(self.state.pc)?,
        ))
    }

    /// The stacks, variables, calls and meters as they are now.
    pub fn state(&self) -> &RunState {
        &self.state
    }

    /// The verdict, once the run has ended other than by a failure of the node.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// Runs one instruction, unless the run has ended.
    ///
    /// # Errors
    /// The context failed. That ends the run without a verdict.
    pub fn step(&mut self, context: &dyn Context) -> Result<(), NodeFailure> {
        self.advance(context, |run| run.step().map(|_| ()))
    }

    /// Calls `hook` before each instruction, until the run ends or the hook breaks.
    ///
    /// # Errors
    /// As for [`step`](Self::step).
    pub fn run(
        &mut self,
        context: &dyn Context,
        mut hook: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<(), NodeFailure> {
        while self.loader.is_some() && hook(self).is_continue() {
            self.step(context)?;
        }
        Ok(())
    }

    /// Does `work`, and then moves on to an instruction or to the verdict.
    fn advance(
        &mut self,
        context: &dyn Context,
        work: fn(&mut Run<'_>) -> Step,
    ) -> Result<(), NodeFailure> {
        let Some(program) = &self.loader.as_ref().map(Loader::program) else {
            return Ok(());
        };
        let mut run = Run {
            state: &mut self.state,
            program,
            context,
            policy: self.policy,
            checker: None,
        };
        let mut ending = work(&mut run);
        while ending.is_ok() {
            if program.instruction(run.state.pc).is_some() {
                return Ok(());
            }
            if !run.enter_script() {
                ending = run.judge(self.mode);
                break;
            }
        }
        let verdict = match ending {
            Ok(()) => {
                let state = &self.state;
                let stack = state.stack.clone();
                Ok(Verdict::Accepted(Outcome {
                    stack,
                    gas_used: state.gas_used(),
                    ram_peak: state.ram_peak(),
                }))
            }
            Err(halt) => run.explain(halt).map(Verdict::Rejected),
        };
        self.loader = None;
        self.verdict = Some(verdict?);
        Ok(())
    }
}
