//! What a translated instruction costs. Each figure comes from the same tables
//! as the step function's, even where it is now 0.

use super::Translator;
use crate::consensus::{gas, opcode::Opcode, value::CELL_RAM, vm::tuned::registers::Kind};

/// The price of reading the whole of a value.
pub(super) fn reading(kind: Kind) -> u64 {
    match kind {
        Kind::Int => gas::bytes(4),
        Kind::Long => gas::bytes(8),
        // It has no elements, so the RAM in use does not matter.
        Kind::Nil => gas::deep_list(CELL_RAM, 0),
    }
}

impl Translator<'_, '_> {
    /// The whole price of `opcode` on the present operands, if it is going to
    /// be translated. Their kinds are guarded, so it holds each time.
    pub(super) fn price(&self, opcode: Opcode) -> u64 {
        use Opcode as O;
        let read = |position: usize| self.kind(position).map_or(0, reading);
        let further = match opcode {
            O::If | O::JumpIf | O::Not => read(0),
            O::And | O::Or | O::Xor => read(0) + read(1),
            O::BitAnd | O::BitOr | O::BitXor => read(0).max(read(1)),
            O::Eq | O::EqKeep => read(0).min(read(1)),
            O::Rem => read(1) * gas::DIVISION_FACTOR,
            O::PickN | O::TuckN => self.constant_depth().unwrap_or(0) as u64 * gas::PASSED_VALUE,
            O::Store => u64::from(self.slots_to_open().unwrap_or(0)) * gas::SLOT,
            // `>r` and `r>` are translated only for one cell. The rules give
            // that no further price.
            _ => 0,
        };
        self.run.policy.base_gas(opcode) + further
    }
}
