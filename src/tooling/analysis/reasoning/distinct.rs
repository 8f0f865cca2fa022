//! Whether two values differ in every run that takes the path.

use std::collections::BTreeSet;

use super::{
    choices::{Candidate, Selection},
    known::Known,
};
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{Origin, Span, TermId},
};

/// How far back the search for a difference goes.
const MAX_DEPTH: u8 = 8;
/// How many values of an index are tried one by one.
const MAX_CHOICES: i64 = 64;

impl Known<'_> {
    pub(super) fn differ(&self, x: TermId, y: TermId) -> bool {
        self.differ_within(x, y, MAX_DEPTH)
    }

    fn differ_within(&self, x: TermId, y: TermId, depth: u8) -> bool {
        if x == y {
            return false;
        }
        self.shape(x).meet(self.shape(y)).is_none()
            || self.order().are_unequal(x, y)
            || (depth > 0 && self.are_made_differently(x, y, depth - 1))
    }

    /// Whether both come from one step that gives different results for different operands.
    fn are_made_differently(&self, x: TermId, y: TermId, depth: u8) -> bool {
        use Opcode as O;
        if let (Some(one), Some(other)) = (self.selection(x), self.selection(y)) {
            let are_two_places = (one.is_made_like(&other)
                && self.differ_within(one.index, other.index, depth))
                || self.lies_beyond(&one, &other)
                || self.lies_beyond(&other, &one);
            return (are_two_places && self.has_distinct_entries(&one, &other))
                || self.differ_for_each_choice(&one, &other);
        }
        let (Origin::Result(opcode, ours, _), Origin::Result(other, theirs, _)) =
            (self.origin(x), self.origin(y))
        else {
            return false;
        };
        if (opcode, other) == (O::Append, O::Append) {
            return [0, 1].into_iter().any(|side| {
                let length = self.shape(ours[side]).byte_length();
                length.is_some()
                    && length == self.shape(theirs[side]).byte_length()
                    && self.differ_within(ours[side], theirs[side], depth)
            });
        }
        let is_one_to_one = match opcode {
            O::Hash
            | O::Pub2Addr
            | O::Widen
            | O::Narrow
            | O::Add
            | O::Sub
            | O::Add64
            | O::Sub64 => true,
            O::Mul | O::Mul64 => {
                let is_factor =
                    |id: &TermId| -> bool { theirs.contains(id) && self.shape(*id).number.low > 0 };
                let is_exact = opcode == O::Mul64 || (self.fits_an_int(x) && self.fits_an_int(y));
                is_exact && ours.iter().any(is_factor)
            }
            // Two fields are two facts of the chain, and it is for the chain to keep them apart.
            O::TxField | O::Id2Addr => true,
            _ => false,
        };
        let operands = self.terms.sole_difference(x, y).filter(|_| is_one_to_one);
        operands.is_some_and(|(x, y)| self.differ_within(x, y, depth))
    }

    /// Whether `later` is taken from the part of a list that comes after `earlier`.
    fn lies_beyond(&self, later: &Selection, earlier: &Selection) -> bool {
        let mut skipped = later.skipped();
        for cut in self.earlier_cuts(later.table) {
            skipped += cut.skipped();
            if (cut.table, cut.index) == (earlier.table, earlier.index) {
                return later.takes_like(earlier) && skipped > earlier.skipped();
            }
        }
        false
    }

    /// Whether no entry stands twice in the table that both are taken from.
    fn has_distinct_entries(&self, one: &Selection, other: &Selection) -> bool {
        // It is for the chain to keep the entries of its own tables apart.
        [one, other].into_iter().all(|selection| {
            let entries = self.entries_at(selection, Span::INTS).unwrap_or_default();
            BTreeSet::from_iter(&entries).len() == entries.len() && !self.terms.effort.is_spent()
        })
    }

    /// Tries each value of the one int that settles both indexes, as in a table of pairs of keys.
    fn differ_for_each_choice(&self, one: &Selection, other: &Selection) -> bool {
        let [choice, theirs] = if one.index == other.index {
            [one.index; 2]
        } else {
            [one.index, other.index].map(|index| self.sole_variable(index))
        };
        let numbers = self.range(choice);
        if numbers.high - numbers.low >= MAX_CHOICES || choice != theirs {
            return false;
        }
        (numbers.low..=numbers.high).all(|number| {
            let entries = |selection: &Selection| -> Option<Vec<Candidate>> {
                let index = self.value_given(selection.index, choice, number)?;
                self.entries_at(selection, Span::only(index))
            };
            let both = entries(one).zip(entries(other));
            both.is_some_and(|(ours, theirs)| ours.iter().all(|entry| !theirs.contains(entry)))
        })
    }

    /// What `id` was made from by a few steps of arithmetic with constants.
    fn sole_variable(&self, mut id: TermId) -> TermId {
        for _ in 0..MAX_DEPTH {
            match self.step_with_constant(id) {
                Some((_, operand, _)) => id = operand,
                None => break,
            }
        }
        id
    }

    fn step_with_constant(&self, id: TermId) -> Option<(Opcode, TermId, u32)> {
        use Opcode as O;
        match self.origin(id) {
            Origin::Result(opcode @ (O::Add | O::Sub | O::Mul | O::Div | O::Rem), [x, y, _], _)
                if self.shape(x).byte_length() == Some(4) =>
            {
                Some((opcode, x, self.terms.get(y).value.as_ref()?.as_int()?))
            }
            _ => None,
        }
    }

    /// `variable` is `id` or its [`sole_variable`](Self::sole_variable).
    fn value_given(&self, id: TermId, variable: TermId, number: i64) -> Option<i64> {
        if id == variable {
            return Some(number);
        }
        let (opcode, operand, constant) = self.step_with_constant(id)?;
        let operand = u32::try_from(self.value_given(operand, variable, number)?).ok()?;
        let value = match opcode {
            Opcode::Add => operand.wrapping_add(constant),
            Opcode::Sub => operand.wrapping_sub(constant),
            Opcode::Mul => operand.wrapping_mul(constant),
            Opcode::Div => operand.checked_div(constant)?,
            _ => operand.checked_rem(constant)?,
        };
        Some(value.into())
    }
}
