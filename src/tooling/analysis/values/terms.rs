//! Values by how they were made. The same operation on the same operands is the same term, so
//! what one test shows of it holds at the next.

use std::collections::HashMap;

use super::{id::TermId, shape::Shape};
use crate::consensus::{
    bytecode::Builder,
    context::Facts,
    crypto::sha256,
    error::ErrorKind,
    opcode::Opcode,
    policy::Policy,
    value::Value,
    vm::{Machine, Mode, Verdict},
};
use crate::tooling::analysis::effort::{ENTRY, Effort};

/// Constants with more RAM than this are treated as unknown values of their size.
const MAX_FOLDED_RAM: u64 = 2_048;

/// Top of the stack last, then [`TermId::NIL`].
pub(crate) type Operands = [TermId; 3];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Constant,
    /// The witness's value at this depth.
    Input(usize),
    /// One of an instruction's results, counted from the lowest on the stack.
    Result(Opcode, Operands, u8),
    /// The witness's count of values, plus this.
    StackSize(i64),
    /// An int that differs each time it is read.
    Meter,
    /// One or the other, where two paths were merged.
    Either(TermId, TermId),
}

pub(crate) struct Term {
    pub(crate) origin: Origin,
    /// What holds on every path.
    pub(crate) shape: Shape,
    pub(crate) value: Option<Value>,
    /// The depth of the witness's value that this is, or is a piece of.
    pub(crate) input: Option<usize>,
    pub(crate) from_witness: bool,
    pub(crate) from_tx_hash: bool,
}

impl Term {
    pub(crate) fn operands(&self) -> Operands {
        match self.origin {
            Origin::Result(_, operands, _) => operands,
            Origin::Either(one, other) => [one, other, TermId::NIL],
            _ => [TermId::NIL; 3],
        }
    }
}

pub(crate) struct Terms {
    pub(crate) effort: Effort,
    all: Vec<Term>,
    by_origin: HashMap<Origin, TermId>,
    by_encoding: HashMap<Vec<u8>, TermId>,
    preimages: HashMap<TermId, TermId>,
    folded: HashMap<(Opcode, Operands), Result<Vec<TermId>, ErrorKind>>,
    machine: Machine,
}

impl Terms {
    pub(crate) fn new() -> Self {
        let mut terms = Self {
            effort: Effort::default(),
            all: Vec::new(),
            by_origin: HashMap::new(),
            by_encoding: HashMap::new(),
            preimages: HashMap::new(),
            folded: HashMap::new(),
            machine: Machine::new(),
        };
        terms.constant(Value::nil());
        terms.fresh(Origin::Meter, Shape::INT);
        terms
    }

    pub(crate) fn get(&self, id: TermId) -> &Term {
        &self.all[id.index()]
    }

    pub(crate) fn find(&self, origin: Origin) -> Option<TermId> {
        self.by_origin.get(&origin).copied()
    }

    pub(crate) fn constant(&mut self, value: Value) -> TermId {
        // A constant comes from valid code or a small fold, so the builder takes it.
        let encoding = Builder::new().value(&value).finish().unwrap_or_default();
        self.effort.spend(encoding.len() / 32);
        if let Some(id) = self.by_encoding.get(&encoding) {
            return *id;
        }
        self.effort.spend(value.ram() as usize / 8);
        let id = self.fresh(
            Origin::Constant,
            Shape::of_constant(&value, TermId::at(self.all.len())),
        );
        self.all[id.index()].value = Some(value);
        self.by_encoding.insert(encoding, id);
        id
    }

    pub(crate) fn shared(&mut self, origin: Origin, shape: Shape) -> TermId {
        self.find(origin).unwrap_or_else(|| {
            let id = self.fresh(origin, shape);
            self.by_origin.insert(origin, id);
            id
        })
    }

    pub(crate) fn fresh(&mut self, origin: Origin, shape: Shape) -> TermId {
        self.effort.spend(3 * ENTRY);
        let mut term = Term {
            origin,
            shape,
            value: None,
            input: None,
            from_witness: false,
            from_tx_hash: false,
        };
        match origin {
            Origin::Input(depth) => (term.input, term.from_witness) = (Some(depth), true),
            Origin::Result(opcode, operands, _) => {
                let operands = operands.map(|id| self.get(id));
                let is_piece = matches!(opcode, Opcode::Car | Opcode::Split | Opcode::Reverse);
                term.input = operands[0].input.filter(|_| is_piece);
                term.from_witness = operands.iter().any(|operand| operand.from_witness);
                term.from_tx_hash =
                    opcode == Opcode::TxHash || operands.iter().any(|operand| operand.from_tx_hash);
            }
            Origin::Either(one, other) => {
                term.from_witness = self.get(one).from_witness || self.get(other).from_witness;
                term.from_tx_hash = self.get(one).from_tx_hash && self.get(other).from_tx_hash;
            }
            Origin::Constant | Origin::StackSize(_) | Origin::Meter => {}
        }
        self.all.push(term);
        TermId::at(self.all.len() - 1)
    }

    /// From now on, whatever hashes to the digest of `binary` is `binary`.
    pub(crate) fn learn_preimage(&mut self, binary: Value) {
        let digest = self.constant(Value::digest(sha256(
            &binary.as_bytes().unwrap_or_default(),
        )));
        let preimage = self.constant(binary);
        self.preimages.insert(digest, preimage);
    }

    pub(crate) fn preimage(&self, digest: TermId) -> Option<TermId> {
        self.preimages.get(&digest).copied()
    }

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
