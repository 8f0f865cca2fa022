//! Closes a path's doubts as it learns more, and makes findings of those that stay open.

use std::cell::OnceCell;

use super::explorer::Explorer;
use crate::tooling::analysis::{
    code::Place,
    findings::{Foregone, Mark, Suspicion},
    path::{Doubt, Path, Signature},
    reasoning::{Known, Pins},
    values::Shape,
};

impl Explorer<'_> {
    /// Works out what the path has pinned, and closes each doubt that it has answered for good.
    pub(super) fn settle(&mut self, path: &mut Path) {
        let known = Known::new(&self.terms, &path.knowledge, self.subject.policy.max_ram);
        path.pins.settle(&known);
        let pins = &path.pins;
        let mut keys = Vec::new();
        path.doubts.close_where(|doubt| match doubt {
            _ if self.terms.effort.is_spent() => false,
            Doubt::Key(signature) => {
                let is_pinned = pins.is_pinned(&known, signature.key);
                if is_pinned {
                    keys.push((signature.place, pins.constant_keys(&known, signature.key)));
                }
                is_pinned
            }
            Doubt::Coverage(signature) => pins.covers(&known, signature.data),
            Doubt::Distinctness(earlier, later) => {
                are_pinned(&known, pins, earlier, later)
                    && !pins.may_be_one_key(&known, earlier.key, later.key)
            }
            Doubt::Join(value, _) => known.loose_seam(value).is_none(),
            Doubt::Wrapped(..) => false,
            Doubt::Wrap(result, _) => known.wrap(result).is_none(),
            Doubt::Sizes(site, x, y) => {
                // That they are equal says nothing of their sizes, unless the path goes on to accept.
                if known.are_equal(x, y) {
                    return false;
                }
                let (x, y) = (known.shape(x), known.shape(y));
                let is_answered = x.length.point().is_some() && y.length.point().is_some();
                if is_answered {
                    self.findings.comparisons.note(site, late_mismatch(x, y));
                }
                is_answered
            }
        });
        for (place, keys) in keys {
            for key in keys {
                self.inspect_key(&key, place);
            }
        }
    }

    /// For a path that accepts.
    pub(super) fn report_doubts(&mut self, path: &mut Path) {
        self.settle(path);
        if path.signatures.is_empty() {
            let suspicion = if path.trail.is_merged() {
                Suspicion::UnsignedIfPossible
            } else {
                Suspicion::Unsigned
            };
            self.findings
                .suspect(path.trail.last_choice().unwrap_or(self.here), suspicion);
        }
        let known = Known::new(&self.terms, &path.knowledge, self.subject.policy.max_ram);
        let relied_on = OnceCell::new();
        // Once the effort is spent, a doubt may be open only for want of an answer.
        for doubt in path
            .doubts
            .open()
            .take_while(|_| !self.terms.effort.is_spent())
        {
            let members = || {
                self.findings
                    .marks
                    .members(path.trail.relied_on(), &self.terms.effort)
            };
            let counts = |mark: Mark| -> bool { relied_on.get_or_init(members).contains(&mark) };
            if !bears_on_verdict(doubt, counts) {
                continue;
            }
            match doubt {
                Doubt::Wrap(result, mark) => self
                    .findings
                    .wraps
                    .extend(known.wrap(result).map(|wrap| (mark, wrap))),
                Doubt::Wrapped(wrap, mark) => _ = self.findings.wraps.insert(mark, wrap),
                Doubt::Sizes(site, ..) => self.findings.comparisons.note(site, None),
                _ => {
                    if let Some((place, suspicion)) = self.suspicion(&known, path, doubt) {
                        self.findings.suspect(place, suspicion);
                    }
                }
            }
        }
    }

    fn suspicion(
        &self,
        known: &Known<'_>,
        path: &Path,
        doubt: Doubt,
    ) -> Option<(Place, Suspicion)> {
        match doubt {
            Doubt::Key(signature) => Some((signature.place, Suspicion::ChosenKey)),
            Doubt::Coverage(signature) if self.terms.get(signature.data).from_tx_hash => {
                Some((signature.place, Suspicion::PartlyCovering))
            }
            Doubt::Coverage(signature) if path.pins.is_bound() => {
                Some((signature.place, Suspicion::Attestation))
            }
            Doubt::Coverage(signature) => Some((signature.place, Suspicion::Replayable)),
            Doubt::Distinctness(earlier, later) => {
                self.shared_key(known, &path.pins, earlier, later)
            }
            Doubt::Join(value, _) => {
                let place = self.made_at.get(&known.loose_seam(value)?);
                Some((place.copied().unwrap_or(self.here), Suspicion::LooseJoin))
            }
            Doubt::Wrap(..) | Doubt::Wrapped(..) | Doubt::Sizes(..) => None,
        }
    }

    fn shared_key(
        &self,
        known: &Known<'_>,
        pins: &Pins,
        earlier: Signature,
        later: Signature,
    ) -> Option<(Place, Suspicion)> {
        // A key that is not pinned at all has a graver warning.
        if earlier.key != later.key && !are_pinned(known, pins, earlier, later) {
            return None;
        }
        let are_both_chosen =
            earlier.key != later.key && known.is_chosen(earlier.key) && known.is_chosen(later.key);
        let suspicion = if known.are_equal(earlier.data, later.data) {
            if are_both_chosen {
                Suspicion::KeysNotDistinct
            } else {
                Suspicion::DuplicateKey
            }
        } else if pins.covers(known, earlier.data) && pins.covers(known, later.data) {
            Suspicion::KeyInTwoRoles
        } else {
            // One oracle may make two statements, and a signer may also vouch for something.
            return None;
        };
        Some((later.place, suspicion(earlier.place)))
    }
}

/// In `valid and pinned, or else Bob's`, a signature by a strange key counts for nothing.
fn bears_on_verdict(doubt: Doubt, counts: impl Fn(Mark) -> bool) -> bool {
    match doubt {
        Doubt::Key(signature) => counts(signature.mark),
        Doubt::Distinctness(earlier, later) if earlier.key != later.key => {
            counts(later.mark) && counts(earlier.mark)
        }
        Doubt::Join(_, mark) | Doubt::Wrap(_, mark) | Doubt::Wrapped(_, mark) => counts(mark),
        Doubt::Distinctness(..) | Doubt::Coverage(_) | Doubt::Sizes(..) => true,
    }
}

fn are_pinned(known: &Known<'_>, pins: &Pins, one: Signature, other: Signature) -> bool {
    pins.is_pinned(known, one.key) && pins.is_pinned(known, other.key)
}

/// A size that shows only after a comparison counts if the two are of a kind: an int and a long, or
/// keys and digests. To compare a signature with 0 is a usual way to ask whether it is there.
fn late_mismatch(x: Shape, y: Shape) -> Option<Foregone> {
    let are_of_a_kind = (x.is_number() && y.is_number()) || (x.may_be_a_key() && y.may_be_a_key());
    (are_of_a_kind && x.differs_in_size(y)).then_some(Foregone::Sizes(x, y))
}
