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

impl Wrap {
    fn of(opcode: Opcode) -> Self {
        if opcode == Opcode::Sub {
            Self::Below
        } else {
            Self::Above
        }
    }
}

impl Known<'_> {
    /// Which way `result`, of `+`, `-`, `*` or `^`, can leave the ints.
    pub(crate) fn wrap(&self, result: TermId) -> Option<Wrap> {
        let Origin::Result(opcode, [x, y, _], _) = self.origin(result) else {
            return None;
        };
        let exact = self.unwrapped_range(opcode, x, y)?;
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
        (!is_safe).then_some(Wrap::of(opcode))
    }

    /// The same by the ranges of its operands alone, which is quick. For two values that the path
    /// knows, such as a count of valid signatures, it is certain.
    pub(crate) fn wrap_by_range(&self, opcode: Opcode, x: TermId, y: TermId) -> Option<Wrap> {
        let exact = self.unwrapped_range(opcode, x, y)?;
        (!exact.is_within(Span::INTS)).then_some(Wrap::of(opcode))
    }

    /// Whether `share` is `whole * a / b` or `whole / b * a`, where `a` is at most `b`.
    fn is_share(&self, share: TermId, whole: TermId) -> bool {
        let divided = |id: TermId| -> Option<(TermId, TermId)> {
            match self.origin(id) {
                Origin::Result(Opcode::Div, [dividend, divisor, _], _) => Some((dividend, divisor)),
                _ => None,
            }
        };
        let factors = |id: TermId| -> Vec<(TermId, TermId)> {
            match self.origin(id) {
                Origin::Result(Opcode::Mul, [x, y, _], _) => vec![(x, y), (y, x)],
                _ => Vec::new(),
            }
        };
        let fits = |base: TermId, times: TermId, divisor: TermId| -> bool {
            base == whole && self.range(times).high <= self.range(divisor).low
        };
        if let Some((product, divisor)) = divided(share) {
            let mut factors = factors(product).into_iter();
            return factors.any(|(base, times)| fits(base, times, divisor));
        }
        factors(share).into_iter().any(|(quotient, times)| {
            divided(quotient).is_some_and(|(base, divisor)| fits(base, times, divisor))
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
        is_part
            || is_summand
            || self.is_share(lower, upper)
            || self.order().at_least(self.terms, lower).contains(&upper)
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
        let mut limits = self.order().at_least(self.terms, x);
        if let Origin::Result(Opcode::Div | Opcode::Rem, [dividend, ..], _) = self.origin(x) {
            limits.push(dividend);
        }
        limits.into_iter().any(|limit| {
            matches!(self.origin(limit), Origin::Result(opcode, [_, by, _], _) if (opcode, by) == (inverse, y))
        })
    }
}
