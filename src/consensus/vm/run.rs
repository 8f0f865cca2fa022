//! A run in progress: what its instructions share, and how it ends.

use alloc::boxed::Box;

use super::{
    deferral::{Abandoned, SignatureChecker},
    program::{Address, Program},
    state::RunState,
    verdict::{Mode, SpendResult, Verdict},
};
use crate::consensus::{
    context::{Context, ContextError},
    error::{ErrorKind, NodeFailure},
    policy::Policy,
    value::Value,
};

/// Why a run stops early. It is boxed so that a handler's result fits a register.
pub(super) struct Halt(Box<Cause>);

enum Cause {
    /// The instruction at the program counter rejects the spend.
    Reject(ErrorKind),
    Node(NodeFailure),
    Abandoned,
}

pub(super) type RunResult<T = ()> = Result<T, Halt>;

impl From<ErrorKind> for Halt {
    #[cold]
    #[inline(never)]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Cause::Reject(kind)))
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

impl From<Abandoned> for Halt {
    #[cold]
    fn from(_: Abandoned) -> Self {
        Self(Box::new(Cause::Abandoned))
    }
}

/// The state of a run, with all that it reads. These are only borrows: each guards its own fields.
pub(super) struct Run<'a> {
    pub(super) state: &'a mut RunState,
    pub(super) program: &'a Program<'a>,
    pub(super) context: &'a dyn Context,
    pub(super) policy: &'a Policy,
    /// In a block, what takes over the signature checks.
    pub(super) checker: Option<&'a mut dyn SignatureChecker>,
}

impl Run<'_> {
    /// The same run, to hold by value.
    #[inline]
    pub(super) fn reborrow(&mut self) -> Run<'_> {
        // The closure shortens the lifetime inside the `dyn`, which `as_deref_mut` would not.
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

    /// For a run that stands at the end of a part: goes on from the witness to the script, and is
    /// false if the script has ended. Every body ends in `;`, so the witness ends only once.
    #[inline]
    pub(super) fn enter_script(&mut self) -> bool {
        if self.state.pc() == self.program.script_end() {
            return false;
        }
        self.state.set_pc(Address::SCRIPT_START);
        true
    }

    /// Makes the checks that follow the last instruction, in the order that the rules give.
    #[inline]
    pub(super) fn judge(&mut self, mode: Mode) -> RunResult {
        let stack = self.state.stack();
        if mode == Mode::Verify {
            if stack.last().and_then(Value::truth) != Some(true) {
                return Err(ErrorKind::FalseResult.into());
            }
            if self.policy.clean_stack && stack.len() > 1 {
                return Err(ErrorKind::UncleanStack.into());
            }
        }
        if self.policy.canonical_witness
            && let Some(definition) = self.state.functions().first_uncalled_in_witness()
        {
            // A rejection names the instruction at the program counter.
            self.state.set_pc(definition);
            return Err(ErrorKind::WitnessNotCanonical.into());
        }
        Ok(())
    }

    /// What `halt` means for the spend: a rejection, or a failure of the node.
    pub(super) fn result_of(&self, halt: Halt) -> Result<SpendResult, Abandoned> {
        match *halt.0 {
            Cause::Reject(kind) => {
                let (address, gas_used) = (self.state.pc(), self.state.gas_used());
                let rejection = self.program.rejection(kind, address, gas_used);
                Ok(Ok(Verdict::Rejected(rejection)))
            }
            Cause::Node(failure) => Ok(Err(failure)),
            Cause::Abandoned => Err(Abandoned),
        }
    }
}
