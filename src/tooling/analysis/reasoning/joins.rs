//! Whether the bytes of a join can be shared among its parts in more than one way.

use std::collections::BTreeSet;

use super::known::Known;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::values::{Origin, TermId},
};

/// `dup ++` doubles the number of parts, so only this many are looked at.
const MAX_PARTS: usize = 1_024;

#[derive(Clone, Copy)]
struct Part {
    id: TermId,
    /// The join that puts it after the part before.
    seam: TermId,
}

impl Known<'_> {
    /// A join within `value` across which the spender can move bytes.
    pub(crate) fn loose_seam(&self, value: TermId) -> Option<TermId> {
        // No byte of a field can move without a change to `tx_hash`.
        let are_fields_fixed = self.terms.get(value).holds_tx_hash;
        let (mut pending, mut seen) = (vec![value], BTreeSet::from([value]));
        while let Some(id) = pending.pop().filter(|_| !self.terms.effort.is_spent()) {
            let parts = self.parts(id);
            if let Some(seam) = self.loose_seam_among(&parts, are_fields_fixed) {
                return Some(seam);
            }
            for part in parts {
                if let Origin::Either(one, other) = self.origin(part.id) {
                    let joined = [one, other].into_iter();
                    pending.extend(joined.filter(|id| self.may_vary(*id) && seen.insert(*id)));
                }
            }
        }
        None
    }

    fn may_vary(&self, id: TermId) -> bool {
        self.terms.get(id).may_vary_in_length()
    }

    fn parts(&self, value: TermId) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut pending = vec![Part {
            id: value,
            seam: value,
        }];
        while let Some(part) = pending.pop().filter(|_| parts.len() < MAX_PARTS) {
            match self.origin(part.id) {
                Origin::Result(Opcode::Append, [front, back, _], _) if self.may_vary(part.id) => {
                    pending.push(Part {
                        id: back,
                        seam: part.id,
                    });
                    pending.push(Part { id: front, ..part });
                }
                _ => parts.push(part),
            }
        }
        parts
    }

    /// Reads the parts from both ends, as a parser would. The total length gives that of one more.
    fn loose_seam_among(&self, mut parts: &[Part], are_fields_fixed: bool) -> Option<TermId> {
        let mut read: Vec<TermId> = Vec::new();
        let is_readable = |part: &Part, read: &[TermId]| -> bool {
            !self.has_loose_length(part.id, are_fields_fixed)
                || read
                    .iter()
                    .any(|earlier| self.gives_length(*earlier, part.id))
        };
        while parts.len() > 1 {
            let (part, others) = match parts {
                [first, others @ ..] if is_readable(first, &read) => (first, others),
                [others @ .., last] if is_readable(last, &read) => (last, others),
                _ => break,
            };
            read.push(part.id);
            parts = others;
        }
        let (first, others) = parts.split_first()?;
        read.push(first.id);
        let second = others.iter().find(|part| !is_readable(part, &read))?;
        Some(second.seam)
    }

    /// Whether to know `known` is to know the length of `part`.
    fn gives_length(&self, known: TermId, part: TermId) -> bool {
        let length_of = |id: TermId| -> Option<TermId> { self.result_of(Opcode::Length, id) };
        let stated = self.number_in(known);
        if let Origin::Result(Opcode::Split, [_, count, _], 1) = self.origin(part)
            && count == stated
        {
            return true;
        }
        let Some(length) = length_of(part) else {
            return known == part;
        };
        let widened = self.result_of(Opcode::Widen, length);
        known == part
            || self.are_equal(stated, length)
            || widened.is_some_and(|widened| self.are_equal(known, widened))
            || length_of(known).is_some_and(|theirs| self.are_equal(theirs, length))
    }

    /// The int that `id` states: as a long, or in as many of its last bytes as it needs.
    fn number_in(&self, id: TermId) -> TermId {
        match self.origin(id) {
            Origin::Result(Opcode::Widen, [int, ..], _) => int,
            Origin::Result(Opcode::Split, [int, ..], 0)
                if self.shape(int).byte_length() == Some(4) =>
            {
                let bytes = self.shape(id).length.low.min(4);
                if self.range(int).high < 1 << (8 * bytes) {
                    int
                } else {
                    id
                }
            }
            _ => id,
        }
    }

    fn result_of(&self, opcode: Opcode, operand: TermId) -> Option<TermId> {
        self.terms.find(Origin::Result(
            opcode,
            [operand, TermId::NIL, TermId::NIL],
            0,
        ))
    }

    /// Whether the spender may have a say in the length of `id`. An address has a length of the
    /// chain's choosing, but a field may be data that the spender wrote.
    fn has_loose_length(&self, id: TermId, are_fields_fixed: bool) -> bool {
        use Opcode as O;
        let (mut pending, mut seen) = (vec![id], BTreeSet::new());
        while let Some(id) = pending.pop() {
            let digest = self.result_of(O::Hash, id);
            let is_fixed = self.shape(id).byte_length().is_some()
                || digest.is_some_and(|digest| self.shape(digest).exact.is_some());
            if is_fixed || !self.may_vary(id) || !seen.insert(id) {
                continue;
            }
            match self.origin(id) {
                Origin::Input(_) => return true,
                Origin::Result(O::TxField, ..) if !are_fields_fixed => return true,
                Origin::Result(O::TxField | O::Pub2Addr | O::Id2Addr, ..) => {}
                Origin::Result(O::Car | O::Split, [whole, count, _], _) => {
                    let is_cut_anywhere =
                        self.shape(count).exact.is_none() && self.is_chosen(count);
                    if is_cut_anywhere && self.is_chosen(whole) {
                        return true;
                    }
                    pending.push(whole);
                }
                _ => pending.extend(self.terms.get(id).operands()),
            }
        }
        false
    }
}
