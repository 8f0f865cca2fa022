//! A run that goes one instruction at a time, for tracers and debuggers.

use alloc::sync::Arc;
use core::ops::ControlFlow;

use super::{
    loader::Loader,
    program::{Address, Program},
    run::{Run, RunResult},
    state::RunState,
    verdict::{Mode, Outcome, Verdict},
};
use crate::consensus::{
    bytecode::{Instruction, layout::Layout, script::ScriptRef},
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
    program: Option<OwnedProgram<'a>>,
    verdict: Option<Verdict>,
}

/// A [`Program`] with layouts of its own, which checkpoints share.
#[derive(Clone, Debug)]
struct OwnedProgram<'a> {
    codes: [&'a [u8]; 2],
    layouts: Arc<[Layout; 2]>,
}

impl OwnedProgram<'_> {
    fn borrow(&self) -> Program<'_> {
        Program::new(self.codes, self.layouts.each_ref())
    }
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
        let script = script.into();
        let mut stepper = Self {
            mode,
            policy,
            state: RunState::default(),
            program: None,
            verdict: None,
        };
        stepper.state.reset(policy);
        match Loader::default().load(script, witness, policy, stepper.state.meters_mut()) {
            Ok(program) => {
                let starts = [Address::SCRIPT_START, Address::WITNESS_START];
                stepper.program = Some(OwnedProgram {
                    codes: [script.bytes(), witness],
                    layouts: Arc::new(starts.map(|start| program.layout(start).clone())),
                });
            }
            Err(rejection) => stepper.verdict = Some(Verdict::Rejected(rejection)),
        }
        // No instruction runs here, so the context is never asked.
        stepper.advance(&Facts::default(), |_| Ok(()))?;
        Ok(stepper)
    }

    /// The instruction that [`step`](Self::step) will run; `None` once the run has ended.
    pub fn next_instruction(&self) -> Option<(Part, Instruction<'a>)> {
        let pc = self.state.pc();
        let code = self.program.as_ref()?.codes[pc.part_index()];
        let instruction = Instruction::at(code, pc.offset()).ok()?;
        Some((pc.part(), instruction))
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
        self.advance(context, |run| {
            run.step()?;
            Ok(())
        })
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
        while self.program.is_some() && hook(self).is_continue() {
            self.step(context)?;
        }
        Ok(())
    }

    /// Does `work`, and then moves on to an instruction or to the verdict.
    fn advance(
        &mut self,
        context: &dyn Context,
        work: fn(&mut Run<'_>) -> RunResult,
    ) -> Result<(), NodeFailure> {
        let Some(program) = &self.program else {
            return Ok(());
        };
        let mut run = Run {
            state: &mut self.state,
            program: &program.borrow(),
            context,
            policy: self.policy,
            checker: None,
        };
        let ending = match work(&mut run) {
            Ok(()) if find_next_instruction(&mut run) => return Ok(()),
            Ok(()) => run.judge(self.mode),
            Err(halt) => Err(halt),
        };
        let verdict = match ending {
            // The stack is copied, so that it can still be looked at.
            Ok(()) => Ok(Verdict::Accepted(Outcome {
                stack: self.state.stack().to_vec(),
                gas_used: self.state.gas_used(),
                ram_peak: self.state.ram_peak(),
            })),
            Err(halt) => run.result_of(halt).expect("only a checker abandons a run"),
        };
        // A failure of the node ends the run too, but leaves no verdict.
        self.program = None;
        self.verdict = Some(verdict?);
        Ok(())
    }
}

/// Goes from the end of the witness on to the script, which may be empty. False at the script's end.
fn find_next_instruction(run: &mut Run<'_>) -> bool {
    while run.program.instruction(run.state.pc()).is_none() {
        if !run.enter_script() {
            return false;
        }
    }
    true
}
