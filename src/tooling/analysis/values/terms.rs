//! Values by how they were made. The same operation on the same operands is the same term, so
//! what one test shows of it holds at the next.

use std::collections::{BTreeSet, HashMap};

use super::{fields::is_beyond_spender, id::TermId, shape::Shape};
use crate::consensus::{
    bytecode::Builder, crypto::sha256, error::ErrorKind, opcode::Opcode, value::Value, vm::Machine,
};
use crate::tooling::analysis::effort::{ENTRY, Effort};

/// So many of the terms that are made from one are kept track of.
const MAX_USERS: usize = 256;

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
    /// Whether it is a value of the witness, or an element or a tail of one.
    pub(crate) is_in_witness: bool,
    /// Whether the spender has a hand in it, through the witness or the transaction.
    pub(crate) is_chosen: bool,
    /// Whether a field went into it of which nothing is known, not even who writes it.
    pub(crate) from_unknown_field: bool,
    /// Whether `tx_hash` went into it at all.
    pub(crate) from_tx_hash: bool,
    /// Whether the whole of `tx_hash` did, and was only joined or hashed since.
    pub(crate) holds_tx_hash: bool,
    /// Whether it stands for values of different types or sizes.
    pub(crate) mixes_sizes: bool,
    users: Vec<TermId>,
}

impl Term {
    /// Whether something went into it whose length may differ from one spend to another.
    pub(crate) fn may_vary_in_length(&self) -> bool {
        self.is_chosen || self.from_unknown_field
    }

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
    pub(super) folded: HashMap<(Opcode, Operands), Result<Vec<TermId>, ErrorKind>>,
    /// For an `Either`, the [`parts`](Self::parts) that both of its values have.
    common_parts: HashMap<TermId, Vec<TermId>>,
    has_standard_fields: bool,
    pub(super) machine: Machine,
}

impl Terms {
    pub(crate) fn new(effort: Effort, has_standard_fields: bool) -> Self {
        let mut terms = Self {
            effort,
            has_standard_fields,
            common_parts: HashMap::new(),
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

    pub(crate) fn find_constant(&self, value: &Value) -> Option<TermId> {
        let encoding = Builder::new().value(value).finish().ok()?;
        self.by_encoding.get(&encoding).copied()
    }

    pub(crate) fn is_constant(&self, id: TermId) -> bool {
        self.get(id).origin == Origin::Constant
    }

    /// Whether `tx_field` answers as in the standard transaction.
    pub(crate) fn has_standard_fields(&self) -> bool {
        self.has_standard_fields
    }

    /// Results that have `id` as an operand, on any path.
    pub(crate) fn users(&self, id: TermId) -> &[TermId] {
        &self.get(id).users
    }

    /// If `x` and `y` are like results of one opcode, the one pair of operands in which they differ.
    pub(crate) fn sole_difference(&self, x: TermId, y: TermId) -> Option<(TermId, TermId)> {
        let (Origin::Result(opcode, ours, index), Origin::Result(other, theirs, other_index)) =
            (self.get(x).origin, self.get(y).origin)
        else {
            return None;
        };
        let mut different = ours.into_iter().zip(theirs).filter(|(x, y)| x != y);
        let first = different.next();
        first.filter(|_| (opcode, index) == (other, other_index) && different.next().is_none())
    }

    /// The spender's values that were joined, hashed or listed to make `id`. To fix it fixes each.
    pub(crate) fn parts(&self, id: TermId) -> BTreeSet<TermId> {
        use Opcode as O;
        let (mut parts, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            self.effort.spend(1);
            if !self.get(id).is_chosen || !seen.insert(id) {
                continue;
            }
            match self.get(id).origin {
                Origin::Result(
                    O::Hash | O::Pub2Addr | O::Append | O::Cons | O::Reverse | O::Widen | O::Narrow,
                    operands,
                    _,
                ) => pending.extend(operands),
                _ => {
                    parts.insert(id);
                    pending.extend(self.common_parts.get(&id).into_iter().flatten());
                }
            }
        }
        parts
    }

    /// A term for `one` on some of the paths that are merged, and `other` on the rest.
    pub(crate) fn either(&mut self, one: TermId, other: TermId, shape: Shape) -> TermId {
        let id = self.fresh(Origin::Either(one, other), shape);
        if self.get(one).is_chosen && self.get(other).is_chosen {
            let common = &self.parts(one) & &self.parts(other);
            self.common_parts.insert(id, common.into_iter().collect());
        }
        id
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
        let id = TermId::at(self.all.len());
        let mut term = Term {
            origin,
            shape,
            value: None,
            input: None,
            is_in_witness: false,
            is_chosen: false,
            from_unknown_field: false,
            from_tx_hash: false,
            holds_tx_hash: false,
            mixes_sizes: false,
            users: Vec::new(),
        };
        self.trace_sources(&mut term);
        if let Origin::Result(_, operands, _) = origin {
            for operand in operands {
                let operand = &mut self.all[operand.index()];
                if operand.origin != Origin::Constant && operand.users.len() < MAX_USERS {
                    operand.users.push(id);
                }
            }
        }
        self.all.push(term);
        id
    }

    /// Fills in what a new term takes over from its operands.
    fn trace_sources(&self, term: &mut Term) {
        use Opcode as O;
        let operands = term.operands().map(|id| self.all.get(id.index()));
        let any = |has: fn(&Term) -> bool| -> bool { operands.into_iter().flatten().any(has) };
        term.is_chosen = any(|operand| operand.is_chosen);
        term.from_unknown_field = any(|operand| operand.from_unknown_field);
        term.from_tx_hash = any(|operand| operand.from_tx_hash);
        match term.origin {
            Origin::Input(depth) => {
                (term.input, term.is_in_witness, term.is_chosen) = (Some(depth), true, true);
            }
            Origin::Result(O::TxHash, ..) => (term.from_tx_hash, term.holds_tx_hash) = (true, true),
            Origin::Result(O::Hash | O::Pub2Addr | O::Append, ..) => {
                term.holds_tx_hash = any(|operand| operand.holds_tx_hash);
            }
            Origin::Result(opcode @ (O::Car | O::Split | O::Reverse), [whole, ..], _) => {
                term.input = self.get(whole).input;
                term.is_in_witness = opcode == O::Car && self.get(whole).is_in_witness;
            }
            Origin::Result(O::TxField, [number, ..], _) if self.has_standard_fields => {
                term.is_chosen |= !is_beyond_spender(self.get(number).shape.number);
            }
            Origin::Result(O::TxField, ..) => term.from_unknown_field = true,
            Origin::Either(one, other) => {
                let (one, other) = (self.get(one), self.get(other));
                term.holds_tx_hash = one.holds_tx_hash && other.holds_tx_hash;
                term.mixes_sizes =
                    one.mixes_sizes || other.mixes_sizes || one.shape.differs_in_size(other.shape);
            }
            _ => {}
        }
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
}
