//! The checks before a run, in the order of the specification's stages.

use super::{meters::Meters, program::Program};
use crate::consensus::{
    bytecode::{DecodeError, canonical, gate, layout::Layout, script::ScriptRef},
    error::{ErrorKind, Part, Rejection},
    gas,
    policy::Policy,
};

/// Holds the layouts of the code that it loaded last, and reuses their buffers.
#[derive(Clone, Debug, Default)]
pub(super) struct Loader {
    script_layout: Layout,
    witness_layout: Layout,
}

impl Loader {
    /// Checks both parts, and charges for their bytes. `policy` is valid.
    #[inline(always)]
    pub(super) fn load<'a>(
        &'a mut self,
        script_ref: ScriptRef<'a>,
        witness: &'a [u8],
        policy: &Policy,
        meters: &mut Meters,
    ) -> Result<Program<'a>, Rejection> {
        let script = script_ref.bytes();

        // Stage 1. From here on each part is at most 1 GiB, so no offset or price overflows.
        if let Err(fault) = gate::check_size(witness, policy) {
            return Err(fault.rejection(Part::Witness, witness, 0));
        }
        if let Err(fault) = gate::check_size(script, policy) {
            return Err(fault.rejection(Part::Script, script, 0));
        }

        // Stage 2 comes before any byte is read, so that decoding is always paid for.
        let length = witness.len() as u64 + script.len() as u64;
        if meters.charge(length * gas::CODE_BYTE).is_err() {
            return Err(Rejection {
                kind: ErrorKind::OutOfGas,
                part: Part::Script,
                offset: 0,
                opcode: None,
                gas_used: meters.gas_used(),
            });
        }
        let gas_used = meters.gas_used();
        let in_witness = |fault: DecodeError| fault.rejection(Part::Witness, witness, gas_used);
        let in_script = |fault: DecodeError| fault.rejection(Part::Script, script, gas_used);

        // Stages 3 to 8. The same pass finds the faults of stages 9 and 10, which must wait.
        let witness_breach =
            gate::decode_and_check(witness, &mut self.witness_layout, Part::Witness, policy)
                .map_err(in_witness)?;
        let (script_layout, script_breach) = match script_ref.decoded() {
            Some(decoded) => {
                let layout = decoded.map_err(in_script)?;
                let breach = gate::check(script, layout, Part::Script, policy).err();
                (layout, breach)
            }
            None => {
                let layout = &mut self.script_layout;
                let breach = gate::decode_and_check(script, layout, Part::Script, policy)
                    .map_err(in_script)?;
                (&*layout, breach)
            }
        };

        // Stages 9 to 11.
        if let Some(breach) = witness_breach {
            return Err(in_witness(breach));
        }
        if let Some(breach) = script_breach {
            return Err(in_script(breach));
        }
        let witness_layout = &self.witness_layout;
        if policy.canonical_witness {
            canonical::check(witness, witness_layout, script, script_layout).map_err(in_witness)?;
        }
        Ok(Program::new(
            [script, witness],
            [script_layout, witness_layout],
        ))
    }
}
