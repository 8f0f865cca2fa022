//! Tries to spend a lock without the right to. It knows the template's witnesses, and nothing of
//! the checker.
//!
//! A mutation may change what is signed, so the search runs with stand-ins for signatures and notes
//! what each was asked to cover. A spend counts once it is accepted with real signatures.

use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
};

use tollscript::{
    Answer, Context, ErrorKind, Facts, Policy, SignatureCheck, Value, bytecode::Builder, verify,
};

use super::templates::{Item, KEYS, Lock, Person, SECRET, STRANGER, Way};
use crate::support::Dice;

/// Whoever signs for the key of 32 zeros, which takes no secret.
const NOBODY: Person = STRANGER + 1;
/// How many witnesses are tried for each way and each attack.
const TRIES: usize = 24;
const STAND_IN: u8 = 0xee;
const TX_HASH: [u8; 32] = [9; 32];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Theft {
    NoKey,
    OwnKey,
    /// With one key too few, of which one was counted twice.
    CountedTwice,
    /// With one key too few, as the lock did not insist on more.
    TooFewKeys,
    /// With signatures from another transaction.
    Replay,
    /// By the owners, although their condition does not hold.
    BrokenCondition,
}

impl Theft {
    /// Whether an author could want a lock that allows it.
    pub(super) fn may_be_meant(self) -> bool {
        matches!(self, Self::TooFewKeys | Self::BrokenCondition)
    }
}

/// Who gave each stand-in that proved valid, and over what.
type Signed = BTreeMap<u8, (Person, Vec<u8>)>;

/// What a spender has.
#[derive(Clone)]
struct Means {
    keys: Vec<Person>,
    /// The signatures that have been seen in other transactions.
    seen: BTreeSet<(Person, Vec<u8>)>,
    has_secret: bool,
    facts: Facts,
}

impl Means {
    fn of(keys: &[Person]) -> Self {
        let mut facts = Facts::default();
        (facts.height, facts.tx_hash) = (Some(500), Some(TX_HASH));
        facts.fields = vec![Value::int(5)];
        Self {
            keys: keys.to_vec(),
            seen: BTreeSet::new(),
            has_secret: true,
            facts,
        }
    }
}

fn public(person: Person) -> [u8; 32] {
    KEYS.get(person).map_or([0; 32], |key| key.public_key())
}

/// Facts under which a stand-in is valid if the spender could come by the real signature.
struct Rehearsal<'a> {
    means: &'a Means,
    signed: RefCell<Signed>,
    checks: RefCell<usize>,
}

impl Context for Rehearsal<'_> {
    fn height(&self) -> Answer<u32> {
        self.means.facts.height()
    }

    fn tx_hash(&self) -> Answer<[u8; 32]> {
        self.means.facts.tx_hash()
    }

    fn tx_field(&self, number: u32) -> Answer<Value> {
        self.means.facts.tx_field(number)
    }

    fn check_signature(&self, signature: &[u8], data: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        let (&[STAND_IN, person, slot, ..], 64) = (signature, signature.len()) else {
            return self.means.facts.check_signature(signature, data, key);
        };
        let signed = (Person::from(person), data.to_vec());
        let can_sign = signed.0 == NOBODY
            || self.means.keys.contains(&signed.0)
            || self.means.seen.contains(&signed);
        if !can_sign || key != public(signed.0) {
            return Ok(SignatureCheck::Invalid);
        }
        *self.checks.borrow_mut() += 1;
        self.signed.borrow_mut().insert(slot, signed);
        Ok(SignatureCheck::Valid)
    }
}

/// An accepted spend.
struct Spend {
    signed: Signed,
    valid_checks: usize,
}

pub(super) struct Search<'a> {
    lock: &'a Lock,
    script: &'a [u8],
    policy: Policy,
}

impl<'a> Search<'a> {
    pub(super) fn new(lock: &'a Lock, script: &'a [u8]) -> Self {
        let is_plain = tollscript::Script::new(script)
            .check(&Policy::transaction())
            .is_ok();
        let mut policy = if is_plain {
            Policy::transaction()
        } else {
            Policy::contract()
        };
        // A garbled loop may never end.
        policy.max_gas = 300_000;
        Self {
            lock,
            script,
            policy,
        }
    }

    pub(super) fn owners_can_spend(&self) -> bool {
        let mut ways = self.lock.ways.iter();
        ways.all(|way| {
            self.spend(way, &way.witness, &Means::of(&way.people))
                .is_ok()
        })
    }

    pub(super) fn steal(&self, dice: &mut Dice) -> Option<Theft> {
        let mut thefts = Vec::new();
        for way in &self.lock.ways {
            let signers = &way.people[..way.needed];
            let mut early = Means::of(signers);
            (early.facts.height, early.has_secret) = (Some(50), false);
            early.facts.fields = vec![Value::int(4_294_968)];
            let attacks = [
                (Theft::NoKey, Some(Means::of(&[]))),
                (Theft::OwnKey, Some(Means::of(&[STRANGER]))),
                (Theft::Replay, self.after_watching(way)),
                (
                    Theft::TooFewKeys,
                    (way.needed > 1).then(|| Means::of(&signers[..1])),
                ),
                (
                    Theft::TooFewKeys,
                    (way.needed > 1).then(|| Means::of(&signers[1..])),
                ),
                (Theft::BrokenCondition, way.is_guarded.then_some(early)),
            ];
            for (theft, means) in attacks {
                if let Some(spend) = means.and_then(|means| self.attack(way, &means, dice)) {
                    let is_twice = theft == Theft::TooFewKeys && spend.valid_checks > 1;
                    thefts.push(if is_twice { Theft::CountedTwice } else { theft });
                }
            }
        }
        thefts
            .into_iter()
            .min_by_key(|theft| (theft.may_be_meant(), *theft))
    }

    /// The owners spend in a transaction whose hash has the same two bytes at each end. An attacker
    /// can try transactions until that is so.
    fn after_watching(&self, way: &Way) -> Option<Means> {
        let mut owners = Means::of(&way.people);
        let mut other = TX_HASH;
        other[2..30].fill(3);
        owners.facts.tx_hash = Some(other);
        let seen = self.spend(way, &way.witness, &owners).ok()?.signed;
        Some(Means {
            seen: seen.into_values().collect(),
            ..Means::of(&[])
        })
    }

    /// Puts other people in the owners' places, and changes, adds and removes values.
    fn attack(&self, way: &Way, means: &Means, dice: &mut Dice) -> Option<Spend> {
        let mut cast = means.keys.clone();
        cast.extend(means.seen.iter().map(|(person, _)| *person).chain([NOBODY]));
        for attempt in 0..TRIES {
            let mut witness = way.witness.clone();
            if attempt > 0 {
                let parts: Vec<Option<Person>> = way
                    .people
                    .iter()
                    .map(|_| (dice.below(4) > 0).then(|| dice.pick(&cast)))
                    .collect();
                witness
                    .iter_mut()
                    .for_each(|item| recast(item, way, &parts, &cast, dice));
            }
            if attempt > TRIES / 2 {
                let place = dice.below(witness.len());
                witness[place] = any_item(way, &cast, dice);
            }
            for _ in 0..4 {
                match self.spend(way, &witness, means) {
                    Ok(spend) => return Some(spend),
                    Err(ErrorKind::StackUnderflow) => witness.push(any_item(way, &cast, dice)),
                    Err(ErrorKind::UncleanStack) => _ = witness.pop(),
                    Err(_) => break,
                }
            }
        }
        None
    }

    fn spend(&self, way: &Way, witness: &[Item], means: &Means) -> Result<Spend, ErrorKind> {
        let run = |signed: &Signed, context: &dyn Context| -> Result<(), ErrorKind> {
            let witness = encode(way, witness, means, signed);
            let verdict = verify(self.script, &witness, context, &self.policy).unwrap();
            verdict
                .into_result()
                .map(|_| ())
                .map_err(|rejection| rejection.kind)
        };
        let rehearsal = Rehearsal {
            means,
            signed: RefCell::default(),
            checks: RefCell::default(),
        };
        run(&Signed::new(), &rehearsal)?;
        let signed = rehearsal.signed.take();
        run(&signed, &means.facts)?;
        Ok(Spend {
            signed,
            valid_checks: rehearsal.checks.take(),
        })
    }
}

/// `parts` says who plays each of the way's people, if anybody does.
fn recast(item: &mut Item, way: &Way, parts: &[Option<Person>], cast: &[Person], dice: &mut Dice) {
    let part = |person: Person| -> Option<Person> { parts[person - way.people[0]] };
    match item {
        Item::Signature(person) => {
            *item = part(*person).map_or(Item::Bytes(Vec::new()), Item::Signature)
        }
        Item::Key(person) => *person = part(*person).unwrap_or(*person),
        Item::Entry(person, _) => {
            *person = part(*person)
                .filter(|part| way.people.contains(part))
                .unwrap_or(*person)
        }
        // An absent signer's place, or a certificate.
        Item::Bytes(_) if dice.below(3) == 0 => *item = Item::Signature(dice.pick(cast)),
        _ => {}
    }
}

fn any_item(way: &Way, cast: &[Person], dice: &mut Dice) -> Item {
    match dice.below(5) {
        0 => Item::Signature(dice.pick(cast)),
        1 => Item::Key(dice.pick(cast)),
        2 => Item::Int(dice.below(4) as u32),
        3 => Item::Bytes(Vec::new()),
        _ => way.witness[dice.below(way.witness.len())].clone(),
    }
}

/// With a real signature in each slot that is `signed`, and a stand-in in the others.
fn encode(way: &Way, witness: &[Item], means: &Means, signed: &Signed) -> Vec<u8> {
    let mut code = Builder::new();
    for (slot, item) in witness.iter().enumerate().rev() {
        let item = match item {
            Item::Entry(person, entries) => &entries[person - way.people[0]],
            other => other,
        };
        match item {
            Item::Signature(person) => code.binary(&signature(*person, slot as u8, signed)),
            Item::Key(person) => code.binary(&public(*person)),
            Item::Int(number) => code.int(*number),
            Item::Bytes(bytes) => code.binary(bytes),
            Item::Secret if means.has_secret => code.binary(&SECRET),
            Item::Secret | Item::Entry(..) => code.binary(&[1; 32]),
        };
    }
    code.finish().unwrap()
}

fn signature(person: Person, slot: u8, signed: &Signed) -> [u8; 64] {
    let mut bytes = [0; 64];
    match signed.get(&slot) {
        // R is the neutral point, and S is 0.
        Some((NOBODY, _)) => bytes[0] = 1,
        Some((signer, data)) => bytes = KEYS[*signer].sign(data),
        None => bytes[..3].copy_from_slice(&[STAND_IN, person as u8, slot]),
    }
    bytes
}
