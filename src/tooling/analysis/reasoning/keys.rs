//! Which keys a signature's key may be, and whether two of them may be one.

use std::collections::BTreeSet;

use super::{
    choices::Candidate,
    known::Known,
    pins::{Pin, Pins},
};
use crate::{
    consensus::{crypto::sha256, opcode::Opcode},
    tooling::analysis::values::{Origin, TermId},
};

impl Pins {
    /// The constants that `key` may be.
    pub(crate) fn constant_keys(&self, known: &Known<'_>, key: TermId) -> Vec<Vec<u8>> {
        let equal = self
            .pins_of(known, key)
            .into_iter()
            .filter(|pin| pin.statement == key && pin.proof.is_none());
        let candidates = equal.flat_map(|pin| known.candidates(pin.anchor));
        let constant = |candidate: Candidate| -> Option<Vec<u8>> {
            if let Candidate::Binary(bytes) = candidate {
                Some(bytes)
            } else {
                None
            }
        };
        candidates.filter_map(constant).collect()
    }

    /// Whether one signer may hold both keys, each of which is pinned. Keys that rest on different
    /// anchors, such as two addresses or two roots, are taken to be different people's.
    pub(crate) fn may_be_one_key(&self, known: &Known<'_>, one: TermId, other: TermId) -> bool {
        if known.are_equal(one, other) {
            return true;
        }
        if known.differ(one, other) {
            return false;
        }
        let (ours, theirs) = (self.pins_of(known, one), self.pins_of(known, other));
        let mut may_be_one = false;
        for (ours, theirs) in ours
            .iter()
            .flat_map(|ours| theirs.iter().map(move |theirs| (ours, theirs)))
        {
            if known.terms.effort.is_spent() {
                break;
            }
            // One statement that holds both keys has a place for each.
            if ours.statement == theirs.statement || !may_meet(known, ours.anchor, theirs.anchor) {
                continue;
            }
            let proofs = ours.proof.zip(theirs.proof);
            let is_alike = is_digest(known, ours.statement) == is_digest(known, theirs.statement);
            let are_two_entries = (is_alike && known.differ(ours.statement, theirs.statement))
                || proofs.is_some_and(|(x, y)| known.differ(x, y));
            may_be_one |= !are_two_entries;
        }
        may_be_one
    }

    /// The pins of `key` and of what it was taken from. It is also its own anchor.
    fn pins_of(&self, known: &Known<'_>, key: TermId) -> BTreeSet<Pin> {
        let mut pins = BTreeSet::from([Pin {
            anchor: key,
            statement: key,
            proof: None,
        }]);
        let (mut pending, mut seen) = (vec![key], BTreeSet::new());
        while let Some(id) = pending.pop() {
            if !known.is_chosen(id) || !seen.insert(id) {
                continue;
            }
            pins.extend(self.sources(id));
            match known.origin(id) {
                Origin::Either(one, other) => pending.extend([one, other]),
                Origin::Result(Opcode::Car | Opcode::Split | Opcode::Reverse, [whole, ..], _) => {
                    pending.push(whole)
                }
                _ => {}
            }
        }
        pins
    }
}

fn is_digest(known: &Known<'_>, id: TermId) -> bool {
    matches!(
        known.origin(id),
        Origin::Result(Opcode::Hash | Opcode::Pub2Addr, ..)
    )
}

/// Whether two anchors may be the same, or one the address of the other.
fn may_meet(known: &Known<'_>, one: TermId, other: TermId) -> bool {
    if one == other {
        return true;
    }
    let (ours, theirs) = (known.candidates(one), known.candidates(other));
    let has_address_in = |keys: &BTreeSet<Candidate>, addresses: &BTreeSet<Candidate>| -> bool {
        keys.iter().any(|key| match key {
            Candidate::Binary(key) => addresses.contains(&Candidate::Binary(sha256(key).to_vec())),
            Candidate::Unknown(_) => false,
        })
    };
    (!ours.is_disjoint(&theirs) && !known.differ(one, other))
        || has_address_in(&ours, &theirs)
        || has_address_in(&theirs, &ours)
}
