//! Whether two values differ in every run that takes the path.

use std::collections::BTreeSet;

use super::known::Known;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{Origin, TermId},
};

/// How far back the search for a difference goes.
const MAX_DEPTH: u8 = 8;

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
            let entries = self.entries(&one);
            return one.is_made_like(&other)
                && BTreeSet::from_iter(&entries).len() == entries.len()
                && self.differ_within(one.index, other.index, depth);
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
}
