//! Answers the walk through a path from the facts and from what a spender has.

use std::collections::HashMap;

use super::{assets::Assets, evaluate::Evaluator};
use crate::{
    consensus::{
        context::{Context, SignatureCheck},
        policy::Policy,
        value::Value,
    },
    tooling::lang::toll::{
        contract::{Id, TimeLock},
        cost::way::{Circumstances, Datum},
        operations::{is_true, number, part},
        steps::{Need, Seat, When},
        types::{DIGEST_BYTES, SIGNATURE_BYTES},
    },
};

/// All that a search goes by.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) assets: &'a Assets,
    pub(super) facts: &'a dyn Context,
    pub(super) policy: &'a Policy,
    /// Whether a key has signed at a place. Without this, the keys of `assets` sign anywhere.
    pub(super) has_signed: Option<&'a HasSigned<'a>>,
    /// Whether evidence that is only expected counts.
    pub(super) is_plan: bool,
    /// What time locks are held against, while the body can still be changed to suit them.
    pub(super) present: Option<Present>,
    /// The entries of the choices, once they are settled.
    pub(super) entries: Option<&'a [u32]>,
}

type HasSigned<'a> = dyn Fn(&[u8; 32], u32) -> bool + 'a;

impl<'a> Setting<'a> {
    /// That of a spender who has all the evidence at hand, and takes the facts as they are.
    pub(super) fn new(assets: &'a Assets, facts: &'a dyn Context, policy: &'a Policy) -> Self {
        Self {
            assets,
            facts,
            policy,
            has_signed: None,
            is_plan: false,
            present: None,
            entries: None,
        }
    }

    fn signs(&self, key: &[u8; 32], place: u32) -> bool {
        if let Some(has_signed) = self.has_signed {
            return has_signed(key, place);
        }
        let is_expected = self.is_plan && self.assets.expected_signers.contains(key);
        is_expected || self.assets.keys.contains_key(key)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Present {
    pub(super) height: u32,
    pub(super) age: u32,
}

pub(super) struct Spender<'a> {
    setting: Setting<'a>,
    pub(super) evaluator: Evaluator<'a>,
    /// For each condition and key, the one place at which that key counts.
    seats: HashMap<(u32, [u8; 32]), u32>,
}

impl<'a> Spender<'a> {
    pub(super) fn new(setting: Setting<'a>, evaluator: Evaluator<'a>) -> Self {
        let seats = HashMap::new();
        Self {
            setting,
            evaluator,
            seats,
        }
    }

    fn signs(&mut self, Seat { key, place, group }: Seat) -> bool {
        self.evaluator.bytes_32(key).is_some_and(|key| {
            self.setting.signs(&key, place)
                && *self.seats.entry((group, key)).or_insert(place) == place
        })
    }

    fn is_time(&mut self, lock: TimeLock, bound: Id) -> Option<bool> {
        let bound = number(&self.evaluator.value(bound).ok()?);
        let field = match (self.setting.present, lock) {
            (Some(present), TimeLock::Aged) => present.age,
            (Some(present), _) => present.height,
            (None, _) => self.evaluator.field(lock.field().number()).ok()?.as_int()?,
        };
        Some(lock.holds(field, bound))
    }

    fn secret(&mut self, digest: Id) -> Option<Datum> {
        let (assets, digest) = (self.setting.assets, self.evaluator.bytes_32(digest)?);
        let is_expected = self.setting.is_plan && assets.expected_secrets.contains(&digest);
        let known = assets
            .secrets
            .get(&digest)
            .map(|secret| Datum::Known(Value::binary(secret)));
        known.or(is_expected.then_some(Datum::Sized(DIGEST_BYTES.into())))
    }

    fn attestation(&mut self, key: Id, message: Id) -> Option<Datum> {
        let Setting {
            assets,
            facts,
            policy,
            is_plan,
            ..
        } = self.setting;
        let key = self.evaluator.bytes_32(key)?;
        let message = self.evaluator.value(message).ok()?;
        let message = message.as_bytes()?;
        for signature in assets.attestations.iter().filter(|given| !given.is_empty()) {
            let is_valid = match self
                .evaluator
                .answered(facts.check_signature(signature, &message, &key))?
            {
                SignatureCheck::Ed25519 => policy.scheme.verify(signature, &message, &key),
                answer => answer == SignatureCheck::Valid,
            };
            if is_valid {
                return Some(Datum::Known(Value::binary(signature)));
            }
        }
        let is_expected = is_plan && assets.expected_oracles.contains(&key);
        is_expected.then_some(Datum::Sized(SIGNATURE_BYTES.into()))
    }

    fn proof(&mut self, root: Id, leaf: Id) -> Option<Datum> {
        let root = self.evaluator.bytes_32(root)?;
        let leaf = self.evaluator.value(leaf).ok()?;
        let proof = self.setting.assets.proof(&root, &leaf.as_bytes()?)?;
        Some(Datum::Known(Value::binary(&proof)))
    }
}

impl Circumstances for Spender<'_> {
    /// A test that rejects is already a lack, so then any answer will do.
    fn decide(&mut self, when: When) -> Option<bool> {
        let mut value = |id: Id| self.evaluator.value(id).ok();
        Some(match when {
            When::Is(test, truth) => value(test).is_some_and(|test| is_true(&test) == truth),
            When::Greater(left, right) => {
                value(left).map(|left| number(&left)) > value(right).map(|right| number(&right))
            }
            When::Exists(entry) => value(entry).is_some_and(|entry| entry.length() > 0),
            When::PathBelow(_) | When::Chosen => return None,
        })
    }

    fn length(&mut self, id: Id) -> u64 {
        match self.evaluator.value(id) {
            Ok(entry) if entry.is_list() => part(&entry, 2).map_or(0, |data| data.length()),
            Ok(value) => value.length(),
            Err(_) => 0,
        }
    }

    fn supply(&mut self, need: &Need) -> (bool, Option<Datum>) {
        let or_stand_in = |found: Option<Datum>, length: u32| {
            (found.is_some(), found.or(Some(Datum::Sized(length.into()))))
        };
        match *need {
            Need::Value(id) => (self.evaluator.value(id).is_ok(), None),
            Need::True(id) => (
                self.evaluator.value(id).is_ok_and(|test| is_true(&test)),
                None,
            ),
            Need::Time(lock, bound) => (self.is_time(lock, bound) == Some(true), None),
            Need::Choose { entry, value } => {
                let settled = self.setting.entries;
                (
                    settled.is_none_or(|entries| entries.get(entry as usize) == Some(&value)),
                    None,
                )
            }
            Need::Argument(id) => (true, self.evaluator.value(id).ok().map(Datum::Known)),
            Need::Signature(seat) => (self.signs(seat), Some(Datum::Sized(SIGNATURE_BYTES.into()))),
            Need::Secret(digest) => or_stand_in(self.secret(digest), DIGEST_BYTES),
            Need::Attestation { key, message } => {
                or_stand_in(self.attestation(key, message), SIGNATURE_BYTES)
            }
            Need::Proof { root, leaf } => or_stand_in(self.proof(root, leaf), 0),
            // The walk settles these itself.
            Need::Reached
            | Need::Chosen
            | Need::Impossible
            | Need::Entry { .. }
            | Need::NoSignature(_) => (true, None),
        }
    }
}
