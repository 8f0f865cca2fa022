//! What an int can be, by all that a path knows of what it was made from.

use super::{choices::Candidate, known::Known};
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{Origin, Shape, Span, TermId, result_shape},
};

/// How far back through arithmetic a range is worked out anew.
const RANGE_DEPTH: u8 = 5;
/// At a block a second, a chain takes 68 years to get here, and no spender can hurry it.
const MAX_HEIGHT: i64 = i32::MAX as i64;

/// What is taken of the arithmetic that went into an int.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Steps {
    MayWrap,
    /// A step that wraps gets a warning of its own, so those after it need none.
    Exact,
}

impl Known<'_> {
    pub(super) fn range(&self, id: TermId) -> Span {
        self.range_within(id, Steps::MayWrap, RANGE_DEPTH)
    }

    fn range_within(&self, id: TermId, steps: Steps, depth: u8) -> Span {
        use Opcode as O;
        let known = self.shape(id).number.meet(Span::INTS).unwrap_or(Span::INTS);
        let derived = match self.origin(id) {
            Origin::Result(O::Height, ..) => Span::at_most(MAX_HEIGHT),
            Origin::Result(O::Length, [measured, ..], _) => {
                Span::at_most(self.shape(measured).length.high.min(self.max_length))
            }
            Origin::Result(O::Append, [front, back, _], _) => {
                self.range_of_padded(front, back).unwrap_or(known)
            }
            Origin::Result(O::Car, ..) => self.range_of_entry(id).unwrap_or(known),
            Origin::Result(O::Narrow, [long, ..], _) => self.shape(long).number,
            Origin::Result(opcode @ (O::Add | O::Sub | O::Mul | O::Div | O::Pow), [x, y, _], _)
                if depth > 0 =>
            {
                let [x, y] = [x, y].map(|id| self.range_within(id, steps, depth - 1));
                exact(opcode, x, y)
                    .filter(|exact| steps == Steps::Exact || exact.is_within(Span::INTS))
                    .unwrap_or_else(|| {
                        result_shape(opcode, 0, Shape::INT.within(x), Shape::INT.within(y)).number
                    })
            }
            _ => known,
        };
        known.meet(derived).unwrap_or(known)
    }

    /// Of an int that is made of a constant and fewer than four other bytes.
    fn range_of_padded(&self, front: TermId, back: TermId) -> Option<Span> {
        let bytes = self
            .terms
            .get(self.resolve(front))
            .value
            .as_ref()?
            .as_bytes()?;
        let length = self.shape(back).byte_length()?;
        if bytes.len() as i64 + length != 4 {
            return None;
        }
        let padding = bytes
            .iter()
            .fold(0, |number, byte| number << 8 | i64::from(*byte));
        let scale = 1 << (8 * length);
        Some(Span::new(padding * scale, (padding + 1) * scale - 1))
    }

    /// Of an int that is picked from a list of constants.
    fn range_of_entry(&self, id: TermId) -> Option<Span> {
        let mut ints = Vec::new();
        let selection = self.selection(id)?;
        for entry in self.entries_of_list(&selection, self.shape(selection.index).number)? {
            if let Candidate::Binary(bytes) = entry {
                ints.extend(<[u8; 4]>::try_from(bytes).map(u32::from_be_bytes));
            }
        }
        Some(Span::new(
            (*ints.iter().min()?).into(),
            (*ints.iter().max()?).into(),
        ))
    }

    /// What `+`, `-`, `*` or `^` would give if ints had no limit, here or in its operands. `None`
    /// for any other opcode.
    pub(super) fn unwrapped_range(&self, opcode: Opcode, x: TermId, y: TermId) -> Option<Span> {
        let [x, y] = [x, y].map(|id| self.range_within(id, Steps::Exact, RANGE_DEPTH));
        exact(opcode, x, y)
    }

    pub(super) fn fits_an_int(&self, id: TermId) -> bool {
        let Origin::Result(opcode, [x, y, _], _) = self.origin(id) else {
            return true;
        };
        exact(opcode, self.range(x), self.range(y)).is_none_or(|exact| exact.is_within(Span::INTS))
    }
}

/// As far as a long holds it.
fn exact(opcode: Opcode, x: Span, y: Span) -> Option<Span> {
    Some(match opcode {
        Opcode::Add => x.plus(y),
        Opcode::Sub => x.minus(y),
        Opcode::Mul => x.times(y),
        Opcode::Pow => Span::new(x.low.min(1), x.high.saturating_pow(y.high as u32).max(1)),
        _ => return None,
    })
}
