//! The few values that a term may stand for: those of merged paths, or the entries of a table.

use std::collections::BTreeSet;

use super::known::Known;
use crate::{
    consensus::{opcode::Opcode, value::Value},
    tooling::analysis::{
        effort::ENTRY,
        values::{Origin, Span, TermId},
    },
};

/// How many `car`s and `split`s may lie between a table and the value that is taken from it.
const MAX_ROUTE: usize = 16;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Candidate {
    Binary(Vec<u8>),
    /// This term, or if it is a table, any of its entries.
    Unknown(TermId),
}

/// A step from a value to a piece of it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Head,
    First(usize),
    Rest(usize),
}

/// A value from what is left of a list or a binary once `index` entries or bytes are cut off.
pub(super) struct Selection {
    pub(super) table: TermId,
    pub(super) index: TermId,
    /// From the value back to what was left.
    route: Vec<Piece>,
}

impl Selection {
    pub(super) fn is_made_like(&self, other: &Self) -> bool {
        self.table == other.table && self.route == other.route
    }
}

impl Known<'_> {
    pub(super) fn selection(&self, mut id: TermId) -> Option<Selection> {
        let mut route = Vec::new();
        while route.len() < MAX_ROUTE {
            let Origin::Result(opcode, [whole, index, _], result) = self.origin(id) else {
                break;
            };
            if opcode == Opcode::Split && !self.terms.is_constant(index) {
                return (result == 0).then_some(Selection {
                    table: whole,
                    index,
                    route,
                });
            }
            let count = self.shape(index).number.low as usize;
            route.push(match (opcode, result) {
                (Opcode::Car, 0) => Piece::Head,
                (Opcode::Car, _) => Piece::Rest(1),
                (Opcode::Split, 0) => Piece::Rest(count),
                (Opcode::Split, _) => Piece::First(count),
                _ => break,
            });
            id = whole;
        }
        None
    }

    /// In each run, `id` is one of these.
    pub(crate) fn candidates(&self, id: TermId) -> BTreeSet<Candidate> {
        let mut candidates = BTreeSet::new();
        let (mut pending, mut seen) = (vec![id], BTreeSet::new());
        while let Some(id) = pending.pop() {
            let id = self.resolve(id);
            if !seen.insert(id) {
                continue;
            }
            if let Origin::Either(one, other) = self.origin(id) {
                pending.extend([one, other]);
            } else if let Some(selection) = self.selection(id) {
                candidates.extend(self.entries(&selection));
            } else {
                candidates.insert(self.candidate(id));
            }
        }
        candidates
    }

    fn candidate(&self, id: TermId) -> Candidate {
        let constant = self.constant(id).and_then(|value| self.as_candidate(value));
        constant.unwrap_or(Candidate::Unknown(id))
    }

    fn constant(&self, id: TermId) -> Option<&Value> {
        self.terms.get(self.resolve(id)).value.as_ref()
    }

    fn as_candidate(&self, value: &Value) -> Option<Candidate> {
        self.terms
            .effort
            .spend(ENTRY + value.length() as usize / 16);
        Some(Candidate::Binary(value.as_bytes()?.to_vec()))
    }

    /// What the selection gives for each index that the path allows.
    pub(super) fn entries(&self, selection: &Selection) -> Vec<Candidate> {
        let entries = if self.shape(selection.table).may_be_list {
            self.entries_of_list(selection)
        } else {
            self.entries_of_binary(selection)
        };
        let entries = entries.filter(|_| !self.terms.effort.is_spent());
        entries.unwrap_or_else(|| vec![Candidate::Unknown(selection.table)])
    }

    fn entries_of_list(&self, selection: &Selection) -> Option<Vec<Candidate>> {
        // The route goes some elements on, and then into one.
        let head = selection
            .route
            .iter()
            .rposition(|piece| *piece == Piece::Head)?;
        let (inside, along) = (&selection.route[..head], &selection.route[head + 1..]);
        let passed = |piece: &Piece| -> i64 {
            if let Piece::Rest(count) = piece {
                *count as i64
            } else {
                0
            }
        };
        let skipped = Span::only(along.iter().map(passed).sum());
        let positions = self.shape(selection.index).number.plus(skipped);

        let mut elements = Vec::new();
        let mut list = selection.table;
        while let Origin::Result(Opcode::Cons, [element, tail, _], _) = self.origin(list) {
            elements.push(self.constant(element)?);
            list = tail;
        }
        elements.extend(self.constant(list)?.as_list()?);
        self.terms.effort.spend(elements.len());
        let allowed = (0..)
            .zip(elements)
            .filter(|(position, _)| positions.contains(*position));
        Some(
            allowed
                .filter_map(|(_, element)| self.follow(element.clone(), inside))
                .collect(),
        )
    }

    /// The index must be a multiple of a constant, or else records could be cut anywhere.
    fn entries_of_binary(&self, selection: &Selection) -> Option<Vec<Candidate>> {
        let Origin::Result(Opcode::Mul, [x, y, _], _) = self.origin(selection.index) else {
            return None;
        };
        let stride = self
            .constant(y)
            .or(self.constant(x))?
            .as_int()
            .filter(|stride| *stride > 0)?;
        if !stride.is_power_of_two() && !self.fits_an_int(selection.index) {
            return None;
        }
        let table = self.constant(selection.table)?.as_bytes()?;
        let offsets = self.range(selection.index);
        let mut entries = Vec::new();
        for offset in (0..=table.len()).step_by(stride as usize) {
            self.terms.effort.spend(1);
            if offsets.contains(offset as i64) && !self.terms.effort.is_spent() {
                let piece = piece_of_bytes(&table[offset..], &selection.route);
                entries.extend(piece.and_then(|piece| self.as_candidate(&Value::binary(piece))));
            }
        }
        Some(entries)
    }

    /// `None` if a run would fault on the way, or come to a list.
    fn follow(&self, mut value: Value, mut route: &[Piece]) -> Option<Candidate> {
        while let (Some(mut elements), Some((piece, further))) =
            (value.as_list(), route.split_last())
        {
            self.terms.effort.spend(ENTRY + value.length() as usize);
            value = match *piece {
                Piece::Head => elements.next()?.clone(),
                Piece::First(count) => Value::list(elements.take(count).cloned()),
                Piece::Rest(count) => Value::list(elements.skip(count).cloned()),
            };
            route = further;
        }
        let bytes = value.as_bytes()?;
        self.as_candidate(&Value::binary(piece_of_bytes(&bytes, route)?))
    }
}

fn piece_of_bytes<'a>(mut bytes: &'a [u8], route: &[Piece]) -> Option<&'a [u8]> {
    for piece in route.iter().rev() {
        bytes = match *piece {
            Piece::Head => return None,
            Piece::First(count) => bytes.get(..count)?,
            Piece::Rest(count) => bytes.get(count..)?,
        };
    }
    Some(bytes)
}
