//! Which of the spender's values a path has *pinned*: shown to be one that the script, the chain or
//! a trusted signer has fixed. And which values hold the whole of `tx_hash`.

use std::collections::BTreeSet;

use super::{choices::MAX_QUESTIONS, known::Known};
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::{
        effort::ENTRY,
        values::{DIGEST_BYTES, Origin, TermId, UNGUESSABLE_BYTES, is_beyond_spender},
    },
};

/// A test that pins a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pin {
    /// What is trusted: the other side of an equality, a Merkle root, or a signer's key.
    pub(super) anchor: TermId,
    /// What it vouches for: this side, the leaf, or the signed data.
    pub(super) statement: TermId,
    /// For a leaf, its proof.
    pub(super) proof: Option<TermId>,
}

#[derive(Clone, Default)]
pub(crate) struct Pins {
    pinned: BTreeSet<TermId>,
    /// How each value was pinned, on any of the paths that were merged.
    sources: BTreeSet<(TermId, Pin)>,
    /// Values that have proved to hold `tx_hash`, although they were not made from it.
    covering: BTreeSet<TermId>,
    /// The keys and data of valid signatures that may yet pin something.
    signed: BTreeSet<(TermId, TermId)>,
    /// Whether a valid signature covers `tx_hash`.
    is_bound: bool,
    /// Whether one by a pinned key does, so that the transaction is not the spender's to choose.
    is_approved: bool,
}

impl Pins {
    pub(crate) fn entries(&self) -> usize {
        self.pinned.len() + self.sources.len() + self.covering.len() + self.signed.len()
    }

    pub(crate) fn count(&self) -> usize {
        self.pinned.len()
    }

    pub(crate) fn is_bound(&self) -> bool {
        self.is_bound
    }

    pub(crate) fn note_signature(&mut self, key: TermId, data: TermId) {
        self.signed.insert((key, data));
    }

    pub(super) fn sources(&self, id: TermId) -> impl Iterator<Item = Pin> {
        let (anchor, statement) = (TermId::NIL, TermId::NIL);
        let from_id = self.sources.range(
            (
                id,
                Pin {
                    anchor,
                    statement,
                    proof: None,
                },
            )..,
        );
        from_id
            .take_while(move |(pinned, _)| *pinned == id)
            .map(|(_, pin)| *pin)
    }

    /// Draws the conclusions from the path's tests so far, in whatever order it made them. Call it
    /// before asking anything.
    pub(crate) fn settle(&mut self, known: &Known<'_>) {
        let (equalities, mut waiting) = passed_tests(known);
        loop {
            let before = (self.pinned.len(), self.covering.len(), self.is_approved);
            for (one, other) in &equalities {
                if self.covers(known, *one) {
                    self.note_covering(known, *other);
                }
            }
            waiting.retain(|pin| {
                let holds = self.is_pinned(known, pin.anchor);
                if holds {
                    self.pin(known, pin.statement, Some(*pin));
                }
                !holds
            });
            self.settle_signatures(known);
            let after = (self.pinned.len(), self.covering.len(), self.is_approved);
            if after == before || known.terms.effort.is_spent() {
                return;
            }
        }
    }

    fn settle_signatures(&mut self, known: &Known<'_>) {
        for (key, data) in self.signed.clone() {
            let covers = self.covers(known, data);
            self.is_bound |= covers;
            if !self.is_pinned(known, key) {
                continue;
            }
            if covers {
                // The signer has seen this very spend, and answers for how its values go together.
                self.is_approved = true;
                self.signed.remove(&(key, data));
                self.pin(known, data, None);
            } else {
                self.pin(
                    known,
                    data,
                    Some(Pin {
                        anchor: key,
                        statement: data,
                        proof: None,
                    }),
                );
            }
        }
    }

    /// Pins `value`, and whatever it gives back in only one way.
    fn pin(&mut self, known: &Known<'_>, value: TermId, source: Option<Pin>) {
        let mut pending = vec![value];
        let mut seen = BTreeSet::new();
        while let Some(whole) = pending.pop() {
            for part in known.terms.parts(whole) {
                if !seen.insert(part) {
                    continue;
                }
                known.terms.effort.spend(ENTRY);
                pending.extend(masked_digest(known, part));
                self.pinned.insert(part);
                // A number is no key, and only keys are asked where they come from.
                if !known.shape(part).is_number() {
                    self.sources.extend(source.map(|source| (part, source)));
                }
                pending.extend(self.whole_pinned_by(known, part));
            }
        }
    }

    /// A long piece pins the digest or key that it was cut from, and two pieces pin their whole.
    fn whole_pinned_by(&self, known: &Known<'_>, piece: TermId) -> Option<TermId> {
        let Origin::Result(opcode @ (Opcode::Split | Opcode::Car), operands, index) =
            known.origin(piece)
        else {
            return None;
        };
        let other = known
            .terms
            .find(Origin::Result(opcode, operands, 1 - index));
        if other.is_some_and(|other| {
            self.pinned.contains(&other) || known.shape(other).length.high == 0
        }) {
            return Some(operands[0]);
        }
        let (mut whole, mut cut_off, mut kept) = (piece, 0, i64::MAX);
        while let Origin::Result(Opcode::Split, [longer, count, _], index) = known.origin(whole) {
            let count = known.shape(count).number;
            if index == 1 {
                kept = kept.min(count.low - cut_off);
            } else {
                cut_off += count.high;
            }
            whole = longer;
        }
        // An address is taken to be a digest, as it is unless the chain says otherwise.
        let is_digest = known.shape(whole).byte_length() == Some(DIGEST_BYTES)
            || matches!(known.origin(whole), Origin::Result(Opcode::Pub2Addr, ..));
        let is_joined = matches!(known.origin(whole), Origin::Result(Opcode::Append, ..));
        let bytes = kept
            .min(DIGEST_BYTES - cut_off)
            .max(known.shape(piece).length.low);
        (whole != piece && is_digest && !is_joined && bytes >= UNGUESSABLE_BYTES).then_some(whole)
    }

    /// Whether each thing of the spender's that went into `id` has been pinned.
    pub(crate) fn is_pinned(&self, known: &Known<'_>, id: TermId) -> bool {
        use Opcode as O;
        let (mut pending, mut seen) = (vec![id], BTreeSet::new());
        while let Some(id) = pending.pop() {
            let is_settled = !known.is_chosen(id)
                || self.pinned.contains(&id)
                || known.shape(id).exact.is_some();
            if is_settled || !seen.insert(id) {
                continue;
            }
            match known.origin(id) {
                Origin::Input(_) => return false,
                // Wherever the spender cuts a pinned table, the piece is the table's.
                Origin::Result(O::Split, [table, ..], _) => pending.push(table),
                Origin::Result(opcode @ (O::TxField | O::Id2Addr), [question, ..], _) => {
                    let numbers = known.shape(question).number;
                    let is_standard = opcode == O::TxField && known.terms.has_standard_fields();
                    if is_standard && !is_beyond_spender(numbers) && !self.is_approved {
                        return false;
                    }
                    if numbers.high.saturating_sub(numbers.low) >= MAX_QUESTIONS {
                        pending.push(question);
                    }
                }
                _ => pending.extend(known.terms.get(id).operands()),
            }
        }
        true
    }

    /// Whether no two transactions can have the same `id`.
    pub(crate) fn covers(&self, known: &Known<'_>, id: TermId) -> bool {
        if !known.terms.get(id).from_tx_hash && self.covering.is_empty() {
            return false;
        }
        let (mut pending, mut seen) = (vec![id], BTreeSet::new());
        while let Some(id) = pending.pop() {
            if known.terms.get(id).holds_tx_hash || self.covering.contains(&id) {
                return true;
            }
            match known.origin(id) {
                Origin::Result(Opcode::Hash | Opcode::Pub2Addr | Opcode::Append, operands, _) => {
                    pending.extend(operands.into_iter().filter(|id| seen.insert(*id)));
                }
                // Both pieces are as good as the whole.
                Origin::Result(Opcode::Split, operands, index) => {
                    let other = Origin::Result(Opcode::Split, operands, 1 - index);
                    let has_both = known
                        .terms
                        .find(other)
                        .is_some_and(|other| seen.contains(&other));
                    if has_both && seen.insert(operands[0]) {
                        pending.push(operands[0]);
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// What covers `tx_hash` by a piece or by its digest covers it too.
    fn note_covering(&mut self, known: &Known<'_>, mut id: TermId) {
        while !known.terms.is_constant(id) && self.covering.insert(id) {
            match known.origin(id) {
                Origin::Result(Opcode::Split | Opcode::Hash, [whole, ..], _) => id = whole,
                _ => break,
            }
        }
    }

    /// Notes what holds of a term for two values, because it holds of each on its own path.
    pub(crate) fn inherit(&mut self, either: TermId, is_pinned: bool, covers: bool) {
        self.pinned.extend(is_pinned.then_some(either));
        self.covering.extend(covers.then_some(either));
    }

    /// Keeps what both paths have shown. Both are settled.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.pinned.retain(|id| other.pinned.contains(id));
        self.covering.retain(|id| other.covering.contains(id));
        self.signed.retain(|signed| other.signed.contains(signed));
        self.sources.extend(&other.sources);
        self.is_bound &= other.is_bound;
        self.is_approved &= other.is_approved;
    }
}

/// The digest of which `id` keeps as many bits as a long piece would.
fn masked_digest(known: &Known<'_>, id: TermId) -> Option<TermId> {
    let Origin::Result(Opcode::BitAnd, [x, y, _], _) = known.origin(id) else {
        return None;
    };
    let (digest, mask) = if known.terms.is_constant(x) {
        (y, x)
    } else {
        (x, y)
    };
    let mask = known.terms.get(mask).value.as_ref()?.as_bytes()?;
    let within = mask.iter().rev().take(DIGEST_BYTES as usize);
    let bits: i64 = within.map(|byte| i64::from(byte.count_ones())).sum();
    let is_digest = matches!(
        known.origin(digest),
        Origin::Result(Opcode::Hash | Opcode::Pub2Addr, ..)
    );
    (is_digest && bits >= 8 * UNGUESSABLE_BYTES).then_some(digest)
}

/// The equalities that hold, each both ways round, and the pins that wait for their anchors.
fn passed_tests(known: &Known<'_>) -> (Vec<(TermId, TermId)>, Vec<Pin>) {
    let (mut equalities, mut pins) = (Vec::new(), Vec::new());
    for (id, shape) in known.knowledge.iter() {
        match (known.origin(id), shape.truth) {
            (Origin::Result(Opcode::Eq, [x, y, _], _), Some(true))
            | (Origin::Result(Opcode::BitXor, [x, y, _], _), Some(false)) => {
                equalities.extend([(x, y), (y, x)])
            }
            (Origin::Result(Opcode::VerifyMerkle, [root, proof, leaf], _), Some(true)) => {
                pins.push(Pin {
                    anchor: root,
                    statement: leaf,
                    proof: Some(proof),
                });
            }
            _ => {}
        }
    }
    let pin = |&(anchor, statement): &(TermId, TermId)| -> Pin {
        Pin {
            anchor,
            statement,
            proof: None,
        }
    };
    pins.extend(equalities.iter().map(pin));
    pins.retain(|pin| known.is_chosen(pin.statement));
    (equalities, pins)
}
