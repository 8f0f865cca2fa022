//! A run in progress: what its instructions share, and how it stops.

use alloc::boxed::Box;

use super::{
    deferral::SignatureChecker,
    program::{Address, Program},
    state::RunState,
    verdict::Mode,
};
use crate::consensus::{
    context::{Context, ContextError},
    error::{ErrorKind, NodeFailure, Rejection},
    policy::Policy,
    value::Value,
};

/// Why a run stops early. It is boxed so that a handler's result fits a register.
pub(super) struct Halt(Box<Cause>);

enum Cause {
    /// A fault of the instruction at the program counter.
    Fault(ErrorKind),
    Node(NodeFailure),
}

pub(super) type Step<T = ()> = Result<T, Halt>;

impl From<ErrorKind> for Halt {
    #[cold]
    #[inline(never)]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Cause::Fault(kind)))
    }
}

impl From<ContextError> for Halt {
    #[cold]
    fn from(error: ContextError) -> Self {
        match error {
            ContextError::Reject(kind) => kind.into(),
            ContextError::Node(failure) => Self(Box::new(Cause::Node(failure))),
        }
    }
}

pub(super) struct Run<'a> {
    pub(super) state: &'a mut RunState,
    pub(super) program: &'a Program<'a>,
    pub(super) context: &'a dyn Context,
    pub(super) policy: &'a Policy,
    pub(super) checker: Option<&'a mut dyn SignatureChecker>,
}

impl Run<'_> {
    /// The same run, to hold by value.
    #[inline]
    pub(super) fn reborrow(&mut self) -> Run<'_> {
        let checker = self
            .checker
            .as_mut()
            .map(|checker| -> &mut dyn SignatureChecker { *checker });
        Run {
            state: self.state,
            checker,
            ..*self
        }
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, gas: u64) -> Step {
        if self.state.meters.try_charge(gas) {
            Ok(())
        } else {
            self.run_out_of_gas(gas)
        }
    }

    #[cold]
    #[inline(never)]
    fn run_out_of_gas(&mut self, gas: u64) -> Step {
        if self.state.meters.charge_in_full(gas) {
            Ok(())
        } else {
            Err(ErrorKind::OutOfGas.into())
        }
    }

    /// At the end of the witness, goes on to the script. False at the end of the script.
    #[inline]
    pub(super) fn enter_script(&mut self) -> bool {
        let ended = self.state.pc == self.program.script_end();
        if !ended {
            self.state.pc = Address::SCRIPT_START;
        }
        !ended
    }

    /// Makes the checks that follow the last instruction, in the order that the rules give.
    #[inline]
    pub(super) fn judge(&mut self, mode: Mode) -> Step {
        let stack = &self.state.stack;
        if mode == Mode::Verify {
            if stack.last().and_then(Value::truth) != Some(true) {
                return Err(ErrorKind::FalseResult.into());
            }
            if self.policy.clean_stack && stack.len() > 1 {
                return Err(ErrorKind::UncleanStack.into());
            }
        }
        if self.policy.canonical_witness
            && let Some(definition) = self.state.functions.first_uncalled_in_witness()
        {
            // A rejection names the instruction at the program counter.
            self.state.pc = definition;
            return Err(ErrorKind::WitnessNotCanonical.into());
        }
        Ok(())
    }

    pub(super) fn explain(&self, halt: Halt) -> Result<Rejection, NodeFailure> {
        match *halt.0 {
            Cause::Fault(kind) => {
                Ok(self
                    .program
                    .rejection(kind, self.state.pc, self.state.gas_used()))
            }
            Cause::Node(failure) => Err(failure),
        }
    }
}
