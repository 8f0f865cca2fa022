//! Whether int arithmetic can wrap in a run that takes the path.

use super::known::Known;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{INT_VALUES, Origin, Span, TermId},
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wrap {
    Above,
    Below,
}

impl Known<'_> {
    /// Which way `result`, of `+`, `-`, `*` or `^`, can leave the ints.
    pub(crate) fn wrap(&self, result: TermId) -> Option<Wrap> {
        let Origin::Result(opcode, [x, y, _], _) = self.origin(result) else {
            return None;
        };
        let exact = self.unwrapped_range(result);
        if exact.is_within(Span::INTS) {
            return None;
        }
        // The script may go on to refuse each value that a wrap can leave.
        let accepted = self.range(result);
        let is_safe = match opcode {
            Opcode::Sub => {
                accepted.high < exact.low + INT_VALUES
                    || self.is_at_most(y, x)
                    || self.is_at_most(result, x)
            }
            Opcode::Add => {
                accepted.low > exact.high - INT_VALUES
                    || self.is_guarded_sum(result, x, y)
                    || self.is_guarded_sum(result, y, x)
            }
            Opcode::Mul => {
                self.is_guarded_product(result, x, y) || self.is_guarded_product(result, y, x)
            }
            _ => false,
        };
        (!is_safe).then_some(if opcode == Opcode::Sub {
            Wrap::Below
        } else {
            Wrap::Above
        })
    }

    fn is_at_most(&self, lower: TermId, upper: TermId) -> bool {
        let is_part = matches!(
            self.origin(lower),
            Origin::Result(Opcode::Div | Opcode::Rem, [whole, ..], _) if whole == upper
        );
        let is_summand = matches!(
            self.origin(upper),
            Origin::Result(Opcode::Add, operands, _) if operands.contains(&lower) && self.fits_an_int(upper)
        );
        is_part || is_summand || self.order().at_least(self.terms, lower).contains(&upper)
    }

    /// The tests for overflow that ints allow: `x <= x + y`, or `x <= limit - y`. The subtraction
    /// answers for its own wrap.
    fn is_guarded_sum(&self, sum: TermId, x: TermId, y: TermId) -> bool {
        self.is_at_most(x, sum) || self.is_below_inverse(x, Opcode::Sub, y)
    }

    /// Likewise `x * y / y == x`, or `x <= limit / y`.
    fn is_guarded_product(&self, product: TermId, x: TermId, y: TermId) -> bool {
        let undone = Origin::Result(Opcode::Div, [product, y, TermId::NIL], 0);
        let undone = self.terms.find(undone);
        undone.is_some_and(|undone| self.are_equal(undone, x))
            || self.is_below_inverse(x, Opcode::Div, y)
    }

    fn is_below_inverse(&self, x: TermId, inverse: Opcode, y: TermId) -> bool {
        let limits = self.order().at_least(self.terms, x);
        limits.into_iter().any(|limit| {
            matches!(self.origin(limit), Origin::Result(opcode, [_, by, _], _) if (opcode, by) == (inverse, y))
        })
    }
}
