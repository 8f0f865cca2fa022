//! Hashing, proofs, and all else that asks the context.

use alloc::vec::Vec;

use super::{logic::size_gas, operands::binaries};
use crate::consensus::{
    context::{Answer, Context, HostCall, HostMachine},
    crypto::sha256,
    error::ErrorKind,
    gas,
    value::{MAX_DEPTH, Value, binary_ram},
    vm::{
        run::{Run, Step},
        state::RunState,
    },
};

pub(super) fn total_coins(chain: &dyn Context) -> Answer<Value> {
    Ok(Value::long(
        chain
            .total_coins()?
            .try_into()
            .map_err(|_| ErrorKind::Overflow)?,
    ))
}

impl Run<'_> {
    pub(super) fn hash(&mut self) -> Step {
        let [length] = self.binary_lengths()?;
        self.charge(gas::hashing(length))?;
        let [top] = self.operands_mut()?;
        top.overwrite_with_digest(sha256(&top.as_bytes().unwrap_or_default()));
        self.state.meters.ram = self.state.meters.ram - binary_ram(length) + binary_ram(32);
        Ok(())
    }

    pub(super) fn verify_proof(&mut self) -> Step {
        let [_, proof_length, value_length] = self.binary_lengths()?;
        self.charge(gas::proof(proof_length, self.policy.proof_step_gas))?;
        self.charge(gas::hashing(value_length))?;
        let [root, proof, value] = binaries(&self.state.stack)?;
        let proved = self.context.check_proof(&root, &proof, &value)?;
        let value = self.take()?;
        self.state.replace(2, value);
        self.give(Value::flag(proved))
    }

    /// Pushes a fact of a fixed size.
    #[inline(always)]
    pub(super) fn fact(&mut self, ask: fn(&dyn Context) -> Answer<Value>) -> Step {
        let answer = ask(self.context)?;
        self.charge(size_gas(&answer, self.state.meters.ram))?;
        self.give(answer)
    }

    pub(super) fn caller(&mut self) -> Step {
        let id = self.context.caller()?;
        self.answer_with_bytes(0, &id)
    }

    pub(super) fn address(&mut self, ask: fn(&dyn Context, &[u8]) -> Answer<Vec<u8>>) -> Step {
        let [length] = self.binary_lengths()?;
        self.charge(self.policy.lookup_gas)?;
        self.charge(gas::hashing(length))?;
        let [question] = binaries(&self.state.stack)?;
        let address = ask(self.context, &question)?;
        self.answer_with_bytes(1, &address)
    }

    /// Puts `bytes` in place of `consumed` values, and copies them only if they are paid and fit.
    fn answer_with_bytes(&mut self, consumed: usize, bytes: &[u8]) -> Step {
        self.charge(gas::bytes(bytes.len() as u64))?;
        if binary_ram(bytes.len() as u64) > self.state.meters.max_ram {
            return Err(ErrorKind::OutOfRam.into());
        }
        self.state.replace(consumed, Value::binary(bytes));
        Ok(())
    }

    pub(super) fn tx_field(&mut self) -> Step {
        let number = self.top_int()?;
        self.charge(self.policy.lookup_gas)?;
        let field = self.context.tx_field(number)?;
        if field.depth() > MAX_DEPTH {
            return Err(ErrorKind::TooDeep.into());
        }
        self.charge(size_gas(&field, self.state.meters.ram))?;
        self.state.replace(1, field);
        Ok(())
    }

    pub(super) fn host(&mut self) -> Step {
        let number = self.top_int()?;
        // A host function may have effects, so it must not run after a bad signature.
        self.settle_signatures()?;
        self.state.discard(1);
        let mut call = HostCall::new(self.state);
        let answer = self.context.host(number, &mut call);
        match call.limit_hit() {
            Some(kind) => Err(kind.into()),
            None => Ok(answer?),
        }
    }
}

impl HostMachine for RunState {
    fn stack(&self) -> &[Value] {
        &self.stack
    }

    fn pop(&mut self) -> Option<Value> {
        RunState::pop(self)
    }

    fn push(&mut self, value: Value) -> Result<(), ErrorKind> {
        if value.depth() > MAX_DEPTH {
            return Err(ErrorKind::TooDeep);
        }
        self.charge(gas::HOST_PUSH + size_gas(&value, self.meters.ram))?;
        if value.ram() > self.meters.ram_left() {
            return Err(ErrorKind::OutOfRam);
        }
        RunState::push(self, value);
        Ok(())
    }

    fn charge(&mut self, gas: u64) -> Result<(), ErrorKind> {
        if self.meters.charge_in_full(gas) {
            Ok(())
        } else {
            Err(ErrorKind::OutOfGas)
        }
    }

    fn gas_left(&self) -> u64 {
        self.meters.gas_left()
    }

    fn ram_left(&self) -> u64 {
        self.meters.ram_left()
    }
}
