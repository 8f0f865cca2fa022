//! How large each value of an accepting path may be.
//!
//! A value's *weight* is its length if it is a binary, and its RAM less one cell if it is a list.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    ledger::{Extent, Holdings},
    witness::Witness,
};
use crate::{
    consensus::{
        opcode::Opcode,
        value::{CELL_RAM, binary_ram},
    },
    tooling::analysis::{
        code::Subject,
        effort::ENTRY,
        values::{Knowledge, Origin, TermId, Terms},
    },
};

/// What an element adds to a list's weight beyond its own: its link and its cell.
const ELEMENT_WEIGHT: u64 = 2 * CELL_RAM;
/// The longest binary that fits in its cell.
const CELL_BYTES: u64 = 8;

/// An upper bound that depends on how the slack is shared between the witness's values.
#[derive(Clone, Default)]
struct Weight {
    base: u64,
    /// What each byte of slack adds, by the value of the witness that gets it.
    growth: BTreeMap<TermId, u64>,
}

impl Weight {
    fn fixed(base: u64) -> Self {
        Self {
            base,
            growth: BTreeMap::new(),
        }
    }

    fn combined(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        self.base = combine(self.base, other.base);
        for (atom, theirs) in &other.growth {
            let ours = self.growth.entry(*atom).or_default();
            *ours = combine(*ours, *theirs);
        }
        self
    }

    fn plus(self, other: &Self) -> Self {
        self.combined(other, u64::saturating_add)
    }

    fn less(self, weight: u64) -> Self {
        Self {
            base: self.base.saturating_sub(weight),
            ..self
        }
    }

    fn most(&self, slack: u64) -> u64 {
        self.base.saturating_add(
            self.growth
                .values()
                .max()
                .map_or(0, |growth| growth.saturating_mul(slack)),
        )
    }
}

pub(super) struct Sizes<'a> {
    subject: &'a Subject<'a>,
    terms: &'a Terms,
    knowledge: &'a Knowledge,
    witness: &'a Witness<'a>,
    /// Each with the most that it comes to.
    weights: BTreeMap<TermId, (Weight, u64)>,
    pub(super) assumes_answers: bool,
}

impl<'a> Sizes<'a> {
    /// Sizes the witness's values and those `wanted`. `None` if the effort is spent.
    pub(super) fn work_out(
        subject: &'a Subject<'a>,
        terms: &'a Terms,
        knowledge: &'a Knowledge,
        witness: &'a Witness<'a>,
        mut wanted: Vec<TermId>,
    ) -> Option<Self> {
        let mut sizes = Self {
            subject,
            terms,
            knowledge,
            witness,
            weights: BTreeMap::new(),
            assumes_answers: false,
        };
        for atom in &witness.needs.atoms {
            let (base, growth) = witness.weight(atom);
            sizes.record(
                atom.id,
                Weight {
                    base,
                    growth: [(atom.id, growth)].into(),
                },
            )?;
        }
        for [list, head, tail] in witness.needs.opened.iter().rev() {
            sizes.record(*list, sizes.of_cons(*head, *tail))?;
        }
        let mut derived = BTreeSet::new();
        while let Some(id) = wanted.pop() {
            if !sizes.weights.contains_key(&id)
                && derived.insert(id)
                && sizes.known_weight(id).is_none()
            {
                wanted.extend(terms.get(id).operands());
            }
        }
        // In this order each term comes after its operands.
        for id in derived {
            let weight = sizes
                .known_weight(id)
                .map_or_else(|| sizes.derive(id), Weight::fixed);
            sizes.record(id, weight)?;
        }
        Some(sizes)
    }

    fn known_weight(&self, id: TermId) -> Option<u64> {
        let shape = self.knowledge.shape(self.terms, id);
        let constant = shape
            .exact
            .and_then(|constant| self.terms.get(constant).value.as_ref());
        shape
            .byte_length()
            .map(|length| length as u64)
            .or(constant.map(|list| list.ram() - CELL_RAM))
    }

    fn record(&mut self, id: TermId, weight: Weight) -> Option<()> {
        self.terms.effort.spend(ENTRY + 2 * weight.growth.len());
        let shape = self.knowledge.shape(self.terms, id);
        let longest = if shape.may_be_list {
            u64::MAX
        } else {
            shape.length.high as u64
        };
        // No accepted run holds a value that is larger than its RAM.
        let cap = self
            .known_weight(id)
            .unwrap_or(longest)
            .min(self.subject.policy.max_ram);
        let most = weight.most(self.witness.slack);
        self.weights.insert(
            id,
            if most >= cap {
                (Weight::fixed(cap), cap)
            } else {
                (weight, most)
            },
        );
        (!self.terms.effort.is_spent()).then_some(())
    }

    fn weight(&self, id: TermId) -> Weight {
        self.weights[&id].0.clone()
    }

    fn most_weight(&self, id: TermId) -> u64 {
        self.weights[&id].1
    }

    /// A value's RAM beyond its cell.
    fn beyond_cell(&self, id: TermId) -> Weight {
        if binary_ram(self.most_weight(id)) == CELL_RAM {
            Weight::default()
        } else {
            self.weight(id)
        }
    }

    fn of_cons(&self, head: TermId, tail: TermId) -> Weight {
        self.beyond_cell(head)
            .plus(&self.weight(tail))
            .plus(&Weight::fixed(ELEMENT_WEIGHT))
    }

    fn derive(&mut self, id: TermId) -> Weight {
        use Opcode as O;
        let term = self.terms.get(id);
        let [x, y, _] = term.operands();
        match term.origin {
            Origin::Either(..) | Origin::Result(O::BitAnd | O::BitOr | O::BitXor, ..) => {
                self.weight(x).combined(&self.weight(y), u64::max)
            }
            Origin::Result(O::Append, ..) => self.weight(x).plus(&self.weight(y)),
            Origin::Result(O::Cons, ..) => self.of_cons(x, y),
            Origin::Result(O::Car, _, 0) => self.weight(x).less(ELEMENT_WEIGHT - CELL_BYTES),
            Origin::Result(O::Car, ..) => self.weight(x).less(ELEMENT_WEIGHT),
            Origin::Result(O::Split, _, 0) => self
                .weight(x)
                .less(self.knowledge.shape(self.terms, y).number.low.max(0) as u64),
            Origin::Result(O::Split | O::Reverse, ..) => self.weight(x),
            Origin::Result(O::IdOfCaller | O::Id2Addr | O::Pub2Addr | O::TxField, ..) => {
                self.assumes_answers = true;
                Weight::fixed(self.subject.answer_bytes)
            }
            _ => Weight::fixed(self.subject.policy.max_ram),
        }
    }

    pub(super) fn extent(&self, id: TermId) -> Extent {
        let shape = self.knowledge.shape(self.terms, id);
        let (most, longest) = (self.most_weight(id), shape.length.high as u64);
        let bytes = if shape.may_be_binary {
            most.min(longest)
        } else {
            0
        };
        if shape.may_be_list {
            Extent {
                bytes,
                elements: (most / ELEMENT_WEIGHT).min(longest),
                list_ram: CELL_RAM + most,
            }
        } else {
            Extent {
                bytes,
                ..Extent::default()
            }
        }
    }

    /// The most RAM at `peak`, but for the witness's functions. `None` if the effort is spent.
    pub(super) fn most_ram(&self, peak: &Holdings) -> Option<u64> {
        let mut copies = peak.copies.clone();
        for input in &self.witness.needs.inputs {
            *copies.entry(*input).or_default() += 1;
        }
        let spares = [(TermId::WITNESS_COUNT, self.witness.spare_ram_per_byte())];
        let mut total = Weight {
            base: peak.fixed as u64,
            growth: spares.into(),
        };
        for (id, copies) in copies {
            let ram = self.beyond_cell(id).plus(&Weight::fixed(CELL_RAM));
            self.terms.effort.spend(1 + ram.growth.len());
            if self.terms.effort.is_spent() {
                return None;
            }
            total = total.combined(&ram, |sum, each| {
                sum.saturating_add(each.saturating_mul(copies as u64))
            });
        }
        Some(total.most(self.witness.slack))
    }
}
