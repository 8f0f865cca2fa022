//! Instructions on constants, which the VM itself works out.

use super::{
    id::TermId,
    terms::{Operands, Terms},
};
use crate::{
    consensus::{
        bytecode::Builder,
        context::Facts,
        error::ErrorKind,
        opcode::Opcode,
        policy::Policy,
        vm::{Mode, Verdict},
    },
    tooling::analysis::effort::ENTRY,
};

/// Constants with more RAM than this are treated as unknown values of their size.
const MAX_FOLDED_RAM: u64 = 2_048;

impl Terms {
    /// What the VM itself leaves after `opcode`, if the operands are small constants.
    pub(crate) fn fold(
        &mut self,
        opcode: Opcode,
        operands: Operands,
    ) -> Option<Result<Vec<TermId>, ErrorKind>> {
        let mut code = Builder::new();
        let mut values = Vec::new();
        for id in &operands[..opcode.pops() as usize] {
            values.push(
                self.get(*id)
                    .value
                    .as_ref()
                    .filter(|value| value.ram() <= MAX_FOLDED_RAM)?,
            );
        }
        if let Some(results) = self.folded.get(&(opcode, operands)) {
            return Some(results.clone());
        }
        self.effort.spend(
            2 * ENTRY
                + values
                    .iter()
                    .map(|value| value.ram() as usize / 8)
                    .sum::<usize>(),
        );
        let code = values
            .into_iter()
            .fold(&mut code, Builder::value)
            .op(opcode)
            .finish()
            .ok()?;
        let results = match self.machine.run(
            Mode::Execute,
            &code,
            &[],
            &Facts::default(),
            &Policy::program(),
        ) {
            Ok(Verdict::Accepted(end)) => Ok(end
                .stack
                .into_iter()
                .map(|value| self.constant(value))
                .collect()),
            Ok(Verdict::Rejected(rejection)) => Err(rejection.kind),
            Err(_) => return None,
        };
        self.folded.insert((opcode, operands), results.clone());
        Some(results)
    }
}
