//! Which keys a signature's key may be, and whether two of them may be one.

use std::collections::BTreeSet;

use super::{
    choices::Candidate,
    known::Known,
    pins::{Pin, Pins},
};
use crate::{
    consensus::{crypto::sha256, opcode::Opcode},
    tooling::analysis::values::{DIGEST_BYTES, Origin, TermId, UNGUESSABLE_BYTES},
};

impl Pins {
    /// The constants that `key` may be.
    pub(crate) fn constant_keys(&self, known: &Known<'_>, key: TermId) -> Vec<Vec<u8>> {
        let equal = self
            .pins_of(known, key)
            .into_iter()
            .filter(|pin| pin.statement == key && pin.proof.is_none());
        let candidates = equal.flat_map(|pin| known.candidates(pin.anchor)).collect();
        binaries(&candidates).map(<[u8]>::to_vec).collect()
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
            if ours.statement == theirs.statement {
                continue;
            }
            let anchors = [ours.anchor, theirs.anchor];
            let [our_values, their_values] = anchors.map(|anchor| known.candidates(anchor));
            may_be_one |= is_address_of(known, ours.anchor, theirs.anchor)
                || is_address_of(known, theirs.anchor, ours.anchor)
                || has_address_in(known, &our_values, &their_values)
                || has_address_in(known, &their_values, &our_values);
            let may_meet = ours.anchor == theirs.anchor
                || (!our_values.is_disjoint(&their_values)
                    && !known.differ(ours.anchor, theirs.anchor));
            if !may_meet {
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

fn is_address_of(known: &Known<'_>, address: TermId, key: TermId) -> bool {
    is_digest(known, address) && known.terms.get(address).operands()[0] == key
}

/// Whether one of `addresses` is the hash of one of `keys`, or its double hash, or a long piece of
/// any of the three.
fn has_address_in(
    known: &Known<'_>,
    keys: &BTreeSet<Candidate>,
    addresses: &BTreeSet<Candidate>,
) -> bool {
    let lengths: BTreeSet<usize> = binaries(addresses)
        .map(<[u8]>::len)
        .filter(|length| (UNGUESSABLE_BYTES..=DIGEST_BYTES).contains(&(*length as i64)))
        .collect();
    let is_address = |piece: &[u8]| -> bool {
        known.terms.effort.spend(1);
        addresses.contains(&Candidate::Binary(piece.to_vec()))
    };
    lengths.into_iter().any(|length| {
        binaries(keys)
            .take_while(|_| !known.terms.effort.is_spent())
            .any(|key| {
                let digest = sha256(key);
                let longer_key = if key.len() > length { key } else { &[] };
                [longer_key, &digest, &sha256(&digest)]
                    .iter()
                    .any(|whole| whole.windows(length).any(is_address))
            })
    })
}

fn binaries(candidates: &BTreeSet<Candidate>) -> impl Iterator<Item = &[u8]> {
    candidates.iter().filter_map(|candidate| match candidate {
        Candidate::Binary(bytes) => Some(&bytes[..]),
        Candidate::Unknown(_) | Candidate::Field(_) => None,
    })
}
