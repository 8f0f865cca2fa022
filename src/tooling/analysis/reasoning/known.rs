//! A path's knowledge at one moment, to put questions to.

use std::cell::OnceCell;

use super::order::Order;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{Knowledge, Origin, Shape, TermId, Terms},
};

pub(crate) struct Known<'a> {
    pub(super) terms: &'a Terms,
    pub(super) knowledge: &'a Knowledge,
    /// No value is longer than the policy's RAM.
    pub(super) max_length: i64,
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

    /// Whether a constant of the script has been shown to be the digest of `id`, or a root over it.
    pub(crate) fn is_committed(&self, id: TermId) -> bool {
        let commits = |user: &TermId| -> bool {
            match self.origin(*user) {
                Origin::Result(Opcode::Hash, ..) => self.shape(*user).exact.is_some(),
                Origin::Result(Opcode::VerifyMerkle, [root, _, leaf], _) => {
                    let holds = self.shape(*user).truth == Some(true);
                    holds && leaf == id && self.terms.is_constant(root)
                }
                _ => false,
            }
        };
        self.terms.users(id).iter().any(commits)
    }
}
