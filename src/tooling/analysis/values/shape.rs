//! What may be true of one value.

use super::id::TermId;
use crate::consensus::value::Value;

/// The length of a SHA-256 digest, and so of a function's id.
pub(crate) const DIGEST_BYTES: i64 = 32;
/// To match this much of a digest or a key takes 2^128 tries.
pub(crate) const UNGUESSABLE_BYTES: i64 = 16;
/// How many ints there are. Their arithmetic is modulo this.
pub(crate) const INT_VALUES: i64 = 1 << 32;

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Span {
    pub(crate) const ALL: Self = Self::new(i64::MIN, i64::MAX);
    pub(crate) const INTS: Self = Self::new(0, INT_VALUES - 1);

    pub(crate) const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub(crate) const fn only(number: i64) -> Self {
        Self::new(number, number)
    }

    pub(crate) const fn at_least(low: i64) -> Self {
        Self::new(low, i64::MAX)
    }

    pub(crate) const fn at_most(high: i64) -> Self {
        Self::new(i64::MIN, high)
    }

    pub(crate) fn point(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub(crate) fn contains(self, number: i64) -> bool {
        self.low <= number && number <= self.high
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self::new(
            self.low.saturating_add(other.low),
            self.high.saturating_add(other.high),
        )
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        Self::new(
            self.low.saturating_sub(other.high),
            self.high.saturating_sub(other.low),
        )
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let [a, b] = [self.low, self.high].map(|end| end.saturating_mul(other.low));
        let [c, d] = [self.low, self.high].map(|end| end.saturating_mul(other.high));
        Self::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// The ints of `allowed` that these numbers wrap to, if they are sums or differences of two.
    pub(crate) fn wrapped_into(self, allowed: Self) -> Option<Self> {
        let shifted =
            [-INT_VALUES, 0, INT_VALUES].map(|by| self.plus(Self::only(by)).meet(allowed));
        shifted.into_iter().flatten().reduce(Self::join)
    }

    /// Only a number at either end can be left out.
    pub(crate) fn without(self, number: i64) -> Self {
        Self::new(
            self.low.saturating_add((self.low == number).into()),
            self.high.saturating_sub((self.high == number).into()),
        )
    }

    pub(crate) fn meet(self, other: Self) -> Option<Self> {
        Some(Self::new(
            self.low.max(other.low),
            self.high.min(other.high),
        ))
        .filter(|met| met.low <= met.high)
    }

    fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }
}

/// A set of values, which holds the real one in every run that takes the path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shape {
    pub(crate) may_be_binary: bool,
    pub(crate) may_be_list: bool,
    /// In bytes or elements.
    pub(crate) length: Span,
    /// Narrower than [`Span::ALL`] only for an int or a long.
    pub(crate) number: Span,
    pub(crate) truth: Option<bool>,
    /// The constant that it equals.
    pub(crate) exact: Option<TermId>,
}

impl Shape {
    pub(crate) const ANY: Self = Self {
        may_be_binary: true,
        may_be_list: true,
        length: Span::at_least(0),
        number: Span::ALL,
        truth: None,
        exact: None,
    };
    pub(crate) const BINARY: Self = Self {
        may_be_list: false,
        ..Self::ANY
    };
    pub(crate) const LIST: Self = Self {
        may_be_binary: false,
        ..Self::ANY
    };
    pub(crate) const INT: Self = Self::bytes(4).within(Span::INTS);
    pub(crate) const FLAG: Self = Self::INT.within(Span::new(0, 1));
    pub(crate) const LONG: Self = Self::bytes(8);
    /// A long that was made from an int.
    pub(crate) const WIDENED: Self = Self::LONG.within(Span::INTS);
    pub(crate) const DIGEST: Self = Self::bytes(DIGEST_BYTES);

    pub(crate) const fn bytes(length: i64) -> Self {
        Self::BINARY.of_length(Span::only(length))
    }

    pub(crate) const fn with_truth(truth: bool) -> Self {
        Self {
            truth: Some(truth),
            ..Self::BINARY
        }
    }

    pub(crate) const fn of_length(self, length: Span) -> Self {
        Self { length, ..self }
    }

    pub(crate) const fn within(self, number: Span) -> Self {
        Self { number, ..self }
    }

    /// Any binary, any list or any value, as this is.
    pub(crate) const fn kind(self) -> Self {
        Self {
            may_be_binary: self.may_be_binary,
            may_be_list: self.may_be_list,
            ..Self::ANY
        }
    }

    pub(crate) fn of_constant(value: &Value, id: TermId) -> Self {
        Self {
            may_be_binary: !value.is_list(),
            may_be_list: value.is_list(),
            length: Span::only(value.length() as i64),
            number: value
                .as_int()
                .map(i64::from)
                .or(value.as_long())
                .map_or(Span::ALL, Span::only),
            truth: value.truth(),
            exact: Some(id),
        }
    }

    pub(crate) fn holds(self, value: &Value) -> bool {
        self.meet(Self::of_constant(value, TermId::NIL)).is_some()
    }

    /// Whether one is a list and the other a binary, or they are binaries of different lengths.
    pub(crate) fn differs_in_size(self, other: Self) -> bool {
        let are_binaries = !self.may_be_list || !other.may_be_list;
        self.kind().meet(other.kind()).is_none()
            || (are_binaries && self.length.meet(other.length).is_none())
    }

    /// The length, if this is a binary of only one.
    pub(crate) fn byte_length(self) -> Option<i64> {
        self.length.point().filter(|_| !self.may_be_list)
    }

    /// Whether it may be long enough that nobody can guess it, as a key or a digest is.
    pub(crate) fn may_be_a_key(self) -> bool {
        self.may_be_binary && self.length.high >= UNGUESSABLE_BYTES
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self.byte_length(), Some(4 | 8))
    }

    /// The value, if the other fields leave only one.
    pub(crate) fn sole_value(self) -> Option<Value> {
        match (self.byte_length(), self.number.point()) {
            (Some(0), _) => Some(Value::binary(&[])),
            (Some(4), Some(number)) => u32::try_from(number).ok().map(Value::int),
            (Some(8), Some(number)) => Some(Value::long(number)),
            _ => (!self.may_be_binary && self.length.high == 0).then(Value::nil),
        }
    }

    /// The values in both; `None` if there are none.
    pub(crate) fn meet(self, other: Self) -> Option<Self> {
        let mut met = Self {
            may_be_binary: self.may_be_binary && other.may_be_binary,
            may_be_list: self.may_be_list && other.may_be_list,
            length: self.length.meet(other.length)?,
            number: self.number.meet(other.number)?,
            truth: agree(self.truth, other.truth)?,
            exact: agree(self.exact, other.exact)?,
        };
        if met.truth == Some(true) {
            met.length = met.length.meet(Span::at_least(1))?;
        }
        if met.is_number() {
            met.number = match met.truth {
                Some(true) => met.number.without(0).meet(Span::ALL)?,
                Some(false) => met.number.meet(Span::only(0))?,
                None => met.number,
            };
            met.truth = met.truth.or((!met.number.contains(0)).then_some(true));
        }
        (met.may_be_binary || met.may_be_list).then_some(met)
    }

    /// A shape that holds the values of both.
    pub(crate) fn join(self, other: Self) -> Self {
        let same_width = self.is_number() && self.byte_length() == other.byte_length();
        Self {
            may_be_binary: self.may_be_binary || other.may_be_binary,
            may_be_list: self.may_be_list || other.may_be_list,
            length: self.length.join(other.length),
            number: if same_width {
                self.number.join(other.number)
            } else {
                Span::ALL
            },
            truth: self.truth.filter(|_| self.truth == other.truth),
            exact: self.exact.filter(|_| self.exact == other.exact),
        }
    }
}

/// What either knows; `None` if they contradict each other.
fn agree<T: PartialEq>(ours: Option<T>, theirs: Option<T>) -> Option<Option<T>> {
    match (ours, theirs) {
        (Some(ours), Some(theirs)) if ours != theirs => None,
        (ours, theirs) => Some(ours.or(theirs)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_true_flag_is_one() {
        let flag = Shape::FLAG.meet(Shape::with_truth(true)).unwrap();
        assert_eq!(flag.sole_value(), Some(Value::int(1)));
    }

    #[test]
    fn no_value_is_both_an_int_and_a_long() {
        assert!(Shape::INT.meet(Shape::LONG).is_none());
    }

    #[test]
    fn a_join_of_two_widths_forgets_the_number() {
        let one = Span::only(1);
        let joined = Shape::INT.within(one).join(Shape::LONG.within(one));
        assert!(joined.length == Span::new(4, 8) && joined.number == Span::ALL);
    }
}
