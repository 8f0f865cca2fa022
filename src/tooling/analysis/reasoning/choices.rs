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
/// A question to the chain with no more forms than this is one of a few that the script has fixed.
pub(super) const MAX_QUESTIONS: i64 = 32;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Candidate {
    Binary(Vec<u8>),
    /// This term, or if it is a table, any of its entries.
    Unknown(TermId),
    /// The answer to `tx_field` for this number.
    Field(i64),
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

    /// In a list, the route goes some elements on, and then perhaps into one.
    fn along_and_inside(&self) -> (&[Piece], Option<&[Piece]>) {
        match self.route.iter().rposition(|piece| *piece == Piece::Head) {
            Some(head) => (&self.route[head + 1..], Some(&self.route[..head])),
            None => (&self.route, None),
        }
    }

    /// How many elements of a list it passes beyond its index.
    pub(super) fn skipped(&self) -> i64 {
        let passed = |piece: &Piece| -> i64 {
            if let Piece::Rest(count) = piece {
                *count as i64
            } else {
                0
            }
        };
        self.along_and_inside().0.iter().map(passed).sum()
    }

    /// Whether both take the same piece of an element of a list.
    pub(super) fn takes_like(&self, other: &Self) -> bool {
        let inside = self.along_and_inside().1;
        inside.is_some() && inside == other.along_and_inside().1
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

    /// The selections, latest first, of which each has left a tail of a list to the next, and the
    /// last `table`.
    pub(super) fn earlier_cuts(&self, mut table: TermId) -> Vec<Selection> {
        let mut cuts = Vec::new();
        while let Some(cut) = self
            .selection(table)
            .filter(|cut| cut.along_and_inside().1.is_none())
        {
            table = cut.table;
            cuts.push(cut);
        }
        cuts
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
            } else if let Some(numbers) = self.few_fields(id) {
                self.terms
                    .effort
                    .spend((numbers.high - numbers.low) as usize);
                candidates.extend((numbers.low..=numbers.high).map(Candidate::Field));
            } else {
                candidates.insert(self.candidate(id));
            }
        }
        candidates
    }

    /// The numbers of the fields of which `id` is one.
    fn few_fields(&self, id: TermId) -> Option<Span> {
        let Origin::Result(Opcode::TxField, [number, ..], _) = self.origin(id) else {
            return None;
        };
        Some(self.range(number)).filter(|numbers| numbers.high - numbers.low < MAX_QUESTIONS)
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
        let entries = self.entries_at(selection, self.range(selection.index));
        entries.unwrap_or_else(|| vec![Candidate::Unknown(self.whole_table(selection))])
    }

    /// What it gives for each of `indexes`, if its table is a constant.
    pub(super) fn entries_at(
        &self,
        selection: &Selection,
        indexes: Span,
    ) -> Option<Vec<Candidate>> {
        let entries = if self.shape(selection.table).may_be_list {
            self.entries_of_list(selection, indexes)
        } else {
            self.entries_of_binary(selection, indexes)
        };
        entries.filter(|_| !self.terms.effort.is_spent())
    }

    fn whole_table(&self, selection: &Selection) -> TermId {
        self.earlier_cuts(selection.table)
            .last()
            .unwrap_or(selection)
            .table
    }

    pub(super) fn entries_of_list(
        &self,
        selection: &Selection,
        indexes: Span,
    ) -> Option<Vec<Candidate>> {
        let inside = selection.along_and_inside().1?;
        let mut positions = indexes.plus(Span::only(selection.skipped()));
        let mut list = selection.table;
        for cut in self.earlier_cuts(list) {
            positions = positions
                .plus(self.shape(cut.index).number)
                .plus(Span::only(cut.skipped()));
            list = cut.table;
        }

        let mut elements = Vec::new();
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
    fn entries_of_binary(&self, selection: &Selection, offsets: Span) -> Option<Vec<Candidate>> {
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
