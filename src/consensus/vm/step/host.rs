//! `host`, and the machine as a host function sees it.

use super::operands::{int, whole_gas};
use crate::consensus::{
    context::{HostCall, HostMachine},
    error::ErrorKind,
    gas,
    value::{MAX_DEPTH, Value},
    vm::{
        run::{Run, RunResult},
        state::RunState,
    },
};

pub(super) fn call(run: &mut Run<'_>) -> RunResult {
    let [number] = run.state.operands()?;
    let number = int(number)?;
    // A host function may have effects, so it must not run after a bad signature.
    run.confirm_signatures()?;
    run.state.discard(1);
    run.state.answers().forget_fields();
    let mut call = HostCall::new(run.state);
    let answer = run.context.host(number, &mut call);
    // A limit counts even if the function has swallowed its error.
    if let Some(kind) = call.limit_hit() {
        return Err(kind.into());
    }
    Ok(answer?)
}

impl HostMachine for RunState {
    fn stack(&self) -> &[Value] {
        RunState::stack(self)
    }

    fn pop(&mut self) -> Option<Value> {
        RunState::pop(self).ok()
    }

    fn push(&mut self, value: Value) -> Result<(), ErrorKind> {
        if value.depth() > MAX_DEPTH {
            return Err(ErrorKind::TooDeep);
        }
        RunState::charge(self, gas::HOST_PUSH + whole_gas(&value, self.ram_used()))?;
        // A function may push without end, so this cannot wait until it returns.
        if value.ram() > self.meters().ram_left() {
            return Err(ErrorKind::OutOfRam);
        }
        let value = self.answers().own(value);
        RunState::push(self, value);
        Ok(())
    }

    fn charge(&mut self, gas: u64) -> Result<(), ErrorKind> {
        RunState::charge(self, gas)
    }

    fn gas_left(&self) -> u64 {
        self.meters().gas_left()
    }

    fn ram_left(&self) -> u64 {
        self.meters().ram_left()
    }
}
