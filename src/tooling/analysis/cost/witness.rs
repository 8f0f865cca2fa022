//! The costliest witness of a given size that leaves the values which a path needs.
//!
//! A witness cannot copy or drop a value. So each binary in it has a literal or a `def` of its
//! own, each list a `nil`, and each element a `cons`; and its RAM only grows.

use super::encodings::{Encoding, encodings, least_bytes, least_gas};
use crate::{
    consensus::{
        gas,
        opcode::{Class, Opcode},
        policy::Policy,
        value::{CELL_RAM, binary_ram},
        vm::meters::FUNCTION_RAM,
    },
    tooling::analysis::{
        code::Subject,
        effort::ENTRY,
        values::{Knowledge, Origin, Shape, TermId, Terms},
    },
};

/// `:` or `def`, and `;`.
const DEFINITION_BYTES: u64 = 2;
/// A one-byte literal and its `cons`.
const ELEMENT_BYTES: u64 = 2;
/// The search for the list length at which `reverse` costs most takes this many steps.
const LIST_LENGTH_STEPS: u64 = 64;

/// A value of the witness, or a piece of one, that the path does not take apart.
pub(super) struct Atom {
    pub(super) id: TermId,
    shape: Shape,
    encodings: Vec<Encoding>,
    least_bytes: u64,
}

impl Atom {
    fn may_have_elements(&self) -> bool {
        self.shape.may_be_list && self.shape.length.high > 0
    }

    fn may_be_an_id(&self) -> bool {
        self.encodings
            .iter()
            .any(|encoding| encoding.opcode == Opcode::Def)
    }
}

/// What one accepting path needs of the witness.
pub(crate) struct Needs {
    pub(super) inputs: Vec<TermId>,
    pub(super) atoms: Vec<Atom>,
    /// Each list that the path knows not to be empty, with its head and tail; outermost first.
    pub(super) opened: Vec<[TermId; 3]>,
    /// Whether there may be more values under the `inputs`.
    allows_spares: bool,
    functions: u64,
    body_bytes: u64,
}

impl Needs {
    /// `bodies` has the length of each function that the witness must define.
    pub(crate) fn new(
        policy: &Policy,
        terms: &Terms,
        knowledge: &Knowledge,
        inputs: Vec<TermId>,
        bodies: &[u64],
    ) -> Self {
        let mut pending = inputs.clone();
        let mut needs = Self {
            allows_spares: knowledge.shape(terms, TermId::WITNESS_COUNT).number.high
                > inputs.len() as i64,
            inputs,
            atoms: Vec::new(),
            opened: Vec::new(),
            functions: bodies.len() as u64,
            body_bytes: bodies.iter().sum(),
        };
        while let Some(id) = pending.pop() {
            terms.effort.spend(2 * ENTRY);
            let shape = knowledge.shape(terms, id);
            let piece = |index: u8| -> Option<TermId> {
                terms.find(Origin::Result(
                    Opcode::Car,
                    [id, TermId::NIL, TermId::NIL],
                    index,
                ))
            };
            if let (Some(head), Some(tail), false, 1..) =
                (piece(0), piece(1), shape.may_be_binary, shape.length.low)
            {
                needs.opened.push([id, head, tail]);
                pending.extend([head, tail]);
            } else {
                let (encodings, least_bytes) = (
                    encodings(shape, policy).collect(),
                    least_bytes(shape, policy),
                );
                needs.atoms.push(Atom {
                    id,
                    shape,
                    encodings,
                    least_bytes,
                });
            }
        }
        needs
    }

    fn bytes_of(&self, counts: impl Fn(&Atom) -> bool) -> u64 {
        let atoms = self.atoms.iter().filter(|atom| counts(atom));
        atoms.fold(self.opened.len() as u64 + self.body_bytes, |sum, atom| {
            sum.saturating_add(atom.least_bytes)
        })
    }

    /// The bytes that the definitions take at least, with all that cannot be a `def` itself.
    fn bytes_beside_ids(&self) -> u64 {
        self.bytes_of(|atom| !atom.may_be_an_id())
            .saturating_add(self.functions * DEFINITION_BYTES)
    }

    /// No shorter witness takes the path.
    pub(crate) fn least_bytes(&self) -> u64 {
        self.bytes_of(|_| true).max(self.bytes_beside_ids())
    }

    /// No witness that takes the path costs less, leaving out the values that are `paid` for.
    pub(crate) fn least_gas(&self, policy: &Policy, paid: impl Fn(TermId) -> bool) -> u64 {
        let links = self.opened.len() as u64 * (gas::CODE_BYTE + policy.base_gas(Opcode::Cons));
        let definitions = (self.body_bytes + self.functions * DEFINITION_BYTES) * gas::CODE_BYTE
            + self.functions * policy.base_gas(Opcode::Define);
        let unpaid = self.atoms.iter().filter(|atom| !paid(atom.id));
        unpaid.fold(links + definitions, |sum, atom| {
            sum.saturating_add(least_gas(atom.shape, policy))
        })
    }

    /// `None` if a witness of the stated size is too small.
    pub(super) fn within<'a>(&'a self, subject: &Subject<'a>) -> Option<Witness<'a>> {
        Some(Witness {
            needs: self,
            policy: subject.policy,
            // A needed function's `def` may push a value too, so its two bytes count as slack.
            slack: subject.witness_bytes.checked_sub(self.bytes_of(|_| true))?,
            room_for_definitions: subject.witness_bytes.checked_sub(self.bytes_beside_ids())?,
        })
    }
}

/// All witnesses of the stated size that meet some [`Needs`].
pub(super) struct Witness<'a> {
    pub(super) needs: &'a Needs,
    policy: &'a Policy,
    /// The bytes beyond the shortest encoding of each needed value.
    pub(super) slack: u64,
    room_for_definitions: u64,
}

impl Witness<'_> {
    fn fitting<'a>(&self, atom: &'a Atom) -> impl Iterator<Item = &'a Encoding> {
        let most = atom.least_bytes + self.slack;
        atom.encodings
            .iter()
            .filter(move |encoding| encoding.bytes <= most)
    }

    /// The weight of `atom` without slack, and what each byte of slack may add to it.
    pub(super) fn weight(&self, atom: &Atom) -> (u64, u64) {
        let growth = if atom.may_have_elements() {
            self.ram_per_byte(CELL_RAM, 1)
        } else {
            self.fitting(atom)
                .any(|encoding| encoding.opcode == Opcode::Binary)
                .into()
        };
        let base = |encoding: &Encoding| -> u64 {
            encoding
                .length
                .saturating_sub((encoding.bytes - atom.least_bytes).saturating_mul(growth))
        };
        (self.fitting(atom).map(base).max().unwrap_or(0), growth)
    }

    /// The RAM that each byte of slack may add in values that the script never touches.
    pub(super) fn spare_ram_per_byte(&self) -> u64 {
        if self.needs.allows_spares {
            self.ram_per_byte(0, 0).max(CELL_RAM)
        } else {
            0
        }
    }

    /// For values that each take `more_ram` and `more_bytes` beyond their own.
    fn ram_per_byte(&self, more_ram: u64, more_bytes: u64) -> u64 {
        let rate = |encoding: Encoding| -> u64 {
            (binary_ram(encoding.length) + more_ram).div_ceil(encoding.bytes + more_bytes)
        };
        encodings(Shape::ANY, self.policy)
            .map(rate)
            .max()
            .unwrap_or(0)
    }

    fn spare_definitions(&self) -> u64 {
        // A canonical witness defines only what is called.
        if self.policy.functions && !self.policy.canonical_witness {
            self.room_for_definitions / DEFINITION_BYTES
        } else {
            0
        }
    }

    pub(super) fn most_function_ram(&self) -> u64 {
        // Only one distinct body is empty.
        let distinct = self
            .spare_definitions()
            .min((self.room_for_definitions + 1) / (DEFINITION_BYTES + 1));
        (self.needs.functions + distinct).min(self.policy.max_functions.into()) * FUNCTION_RAM
    }

    /// The gas of running the witness, after its decoding, with at most `most_ram` in use.
    pub(super) fn most_gas(&self, most_ram: u64) -> u64 {
        let price = |opcode: Opcode| -> u64 {
            if opcode.row().class == Class::Definition {
                0
            } else {
                self.policy.base_gas(opcode)
            }
        };
        let Needs {
            atoms,
            opened,
            allows_spares,
            functions,
            ..
        } = self.needs;
        let may_add_values = *allows_spares || atoms.iter().any(Atom::may_have_elements);
        // A canonical witness has no idle `swap` or `reverse`.
        let may_idle = !self.policy.canonical_witness;
        let mut per_byte = if may_idle { price(Opcode::Swap) } else { 0 };
        if may_add_values {
            let literals =
                encodings(Shape::ANY, self.policy).map(|one| price(one.opcode).div_ceil(one.bytes));
            let literal = literals.max().unwrap_or(0);
            // Each `cons` needs a value, which takes a byte or more.
            per_byte = per_byte
                .max(literal)
                .max((literal + price(Opcode::Cons)).div_ceil(ELEMENT_BYTES));
        }
        let literal = |atom: &Atom| -> u64 {
            let beyond_rate = |encoding: &Encoding| -> u64 {
                price(encoding.opcode)
                    .saturating_sub((encoding.bytes - atom.least_bytes) * per_byte)
            };
            self.fitting(atom).map(beyond_rate).max().unwrap_or(0)
        };
        let definition = self
            .policy
            .base_gas(Opcode::Define)
            .max(self.policy.base_gas(Opcode::Def));
        let linear = atoms.iter().map(literal).sum::<u64>()
            + opened.len() as u64 * price(Opcode::Cons)
            + self.slack * per_byte
            + (functions + self.spare_definitions()) * definition;
        let has_lists = may_add_values || atoms.iter().any(|atom| atom.shape.may_be_list);
        linear.saturating_add(if has_lists && may_idle {
            self.most_reversing(per_byte, may_add_values, most_ram)
        } else {
            0
        })
    }

    /// The gas above `per_byte` of building a list from some slack and reversing it with the rest.
    fn most_reversing(&self, per_byte: u64, may_add_elements: bool, most_ram: u64) -> u64 {
        let most_added = if may_add_elements {
            self.slack / ELEMENT_BYTES
        } else {
            0
        };
        let stride = most_added / LIST_LENGTH_STEPS + 1;
        let gas_from = |added: u64| -> u64 {
            let length = self.needs.opened.len() as u64 + added + stride - 1;
            let each = self.policy.base_gas(Opcode::Reverse) + gas::elements(length, most_ram);
            (self.slack - added * ELEMENT_BYTES).saturating_mul(each.saturating_sub(per_byte))
        };
        (0..=most_added)
            .step_by(stride as usize)
            .map(gas_from)
            .max()
            .unwrap_or(0)
    }
}
