//! A path's knowledge at one moment, to put questions to.

use std::cell::OnceCell;

use super::order::Order;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{Knowledge, Origin, Shape, Span, TermId, Terms, result_shape},
};

/// How far back through arithmetic a range is worked out anew.
const RANGE_DEPTH: u8 = 5;
/// At a block a second, a chain takes 68 years to get here, and no spender can hurry it.
const MAX_HEIGHT: i64 = i32::MAX as i64;

pub(crate) struct Known<'a> {
    pub(super) terms: &'a Terms,
    pub(super) knowledge: &'a Knowledge,
    /// No value is longer than the policy's RAM.
    max_length: i64,
    order: OnceCell<Order>,
}

impl<'a> Known<'a> {
    pub(crate) fn new(terms: &'a Terms, knowledge: &'a Knowledge, max_ram: u64) -> Self {
        Self {
            terms,
            knowledge,
            max_length: max_ram as i64,
            order: OnceCell::new(),
        }
    }

    pub(crate) fn shape(&self, id: TermId) -> Shape {
        self.knowledge.shape(self.terms, id)
    }

    pub(super) fn resolve(&self, id: TermId) -> TermId {
        self.knowledge.resolve(self.terms, id)
    }

    pub(super) fn origin(&self, id: TermId) -> Origin {
        self.terms.effort.spend(1);
        self.terms.get(id).origin
    }

    /// Whether the spender has a hand in it.
    pub(crate) fn is_chosen(&self, id: TermId) -> bool {
        self.terms.get(id).is_chosen
    }

    pub(crate) fn are_equal(&self, x: TermId, y: TermId) -> bool {
        self.resolve(x) == self.resolve(y) || self.knowledge.has_shown(self.terms, Opcode::Eq, x, y)
    }

    pub(super) fn order(&self) -> &Order {
        let is_exact = |sum: TermId| -> bool { self.fits_an_int(sum) };
        self.order
            .get_or_init(|| Order::of(self.terms, self.knowledge, is_exact))
    }

    /// What an int can be, by all the bounds on what it was made from.
    pub(super) fn range(&self, id: TermId) -> Span {
        self.range_within(id, RANGE_DEPTH)
    }

    fn range_within(&self, id: TermId, depth: u8) -> Span {
        use Opcode as O;
        let known = self.shape(id).number.meet(Span::INTS).unwrap_or(Span::INTS);
        let derived = match self.origin(id) {
            Origin::Result(O::Height, ..) => Span::at_most(MAX_HEIGHT),
            Origin::Result(O::Length, [measured, ..], _) => {
                Span::at_most(self.shape(measured).length.high.min(self.max_length))
            }
            Origin::Result(O::Narrow, [long, ..], _) => self.shape(long).number,
            Origin::Result(opcode @ (O::Add | O::Sub | O::Mul | O::Div), [x, y, _], _)
                if depth > 0 =>
            {
                let [x, y] = [x, y].map(|id| Shape::INT.within(self.range_within(id, depth - 1)));
                result_shape(opcode, 0, x, y).number
            }
            _ => known,
        };
        known.meet(derived).unwrap_or(known)
    }

    /// What `+`, `-`, `*` or `^` would give if ints had no limit, as far as a long holds it.
    pub(super) fn unwrapped_range(&self, id: TermId) -> Span {
        let Origin::Result(opcode, [x, y, _], _) = self.origin(id) else {
            return self.range(id);
        };
        match opcode {
            Opcode::Add => self.range(x).plus(self.range(y)),
            Opcode::Sub => self.range(x).minus(self.range(y)),
            Opcode::Mul => self.range(x).times(self.range(y)),
            Opcode::Pow => {
                let most = self.range(x).high.saturating_pow(self.range(y).high as u32);
                Span::new(0, most.max(1))
            }
            _ => self.range(id),
        }
    }

    pub(super) fn fits_an_int(&self, id: TermId) -> bool {
        self.unwrapped_range(id).is_within(Span::INTS)
    }
}
