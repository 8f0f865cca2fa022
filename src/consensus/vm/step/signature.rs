//! `verify_sig`.

use super::operands::binary;
use crate::consensus::{
    context::SignatureCheck,
    crypto::Signed,
    error::ErrorKind,
    gas,
    opcode::Opcode,
    value::Value,
    vm::{
        program::Address,
        run::{Run, RunResult},
    },
};

impl Run<'_> {
    pub(super) fn verify_signature(&mut self, here: Address) -> RunResult {
        let [signature, data, key] = self.state.operands()?;
        let (signature, data, _) = (binary(signature)?, binary(data)?, binary(key)?);
        let (signature_length, data_length) = (signature.len(), data.len() as u64);
        // An empty signature says "this key does not sign". It is false under every policy, and
        // costs only the base price.
        let is_valid = signature_length > 0 && self.check_signature(here, data_length)?;
        self.state.replace(3, Value::flag(is_valid));
        Ok(())
    }

    fn check_signature(&mut self, here: Address, data_length: u64) -> RunResult<bool> {
        // The base price, which is paid already, is a part of `signature_gas`.
        let base_price = self.policy.base_gas(Opcode::VerifySig);
        self.state
            .charge(self.policy.signature_gas.saturating_sub(base_price))?;
        self.state.charge(gas::hashing(data_length))?;

        let [signature, data, key] = self.state.operands()?;
        let (signature, data, key) = (binary(signature)?, binary(data)?, binary(key)?);
        let is_valid = match self.context.check_signature(&signature, &data, &key)? {
            SignatureCheck::Valid => true,
            SignatureCheck::Invalid => false,
            // Despite its name, this answer leaves it to whatever scheme the policy has.
            SignatureCheck::Ed25519 => match &mut self.checker {
                None => self.policy.scheme.verify(&signature, &data, &key),
                Some(checker) => {
                    // Just what the end of this function would make of an invalid signature.
                    let gas_used = self.state.gas_used();
                    let if_invalid =
                        self.program
                            .rejection(ErrorKind::BadSignature, here, gas_used);
                    let signed = Signed::new(&signature, &data, &key);
                    checker.check(signed, self.policy, if_invalid)?
                }
            },
        };
        if !is_valid && self.policy.strict_signatures {
            return Err(ErrorKind::BadSignature.into());
        }
        Ok(is_valid)
    }

    /// Ends the run if it rests on a deferred signature that is bad.
    pub(super) fn confirm_signatures(&mut self) -> RunResult {
        if let Some(checker) = &mut self.checker {
            checker.confirm_deferred()?;
        }
        Ok(())
    }
}
