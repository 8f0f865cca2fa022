//! The code of conditions. Each finds its evidence on top, and leaves both stacks without a trace.

use super::generator::Generator;
use crate::{
    consensus::opcode::Opcode::*,
    tooling::lang::toll::{
        contract::{Condition, Id, Kind, Nodes, TimeLock},
        operations::{is_true, number},
        steps::{Arm, Charge, Need, Reason, Seat, Select, Size, Step, When},
        types::{DIGEST_BYTES, SIGNATURE_BYTES},
    },
};

/// Keys that are known to differ can share a message: no signature is good for two of them.
pub(super) fn share_a_place(nodes: &Nodes, keys: &[Id]) -> bool {
    keys.iter().all(|key| nodes.constant(*key).is_some())
}

const fn digest_size() -> Size {
    Size::fixed(DIGEST_BYTES)
}

impl Generator<'_> {
    pub(super) fn condition(&mut self, condition: &Condition) {
        self.at(condition.span, |code| code.condition_of(&condition.kind));
    }

    fn condition_of(&mut self, kind: &Kind) {
        let unmet = Step::Check(Reason::Unmet);
        match *kind {
            Kind::Impossible => _ = self.need(Need::Impossible).op(Fail),
            Kind::Bool(test) if self.nodes.constant(test).is_some_and(is_true) => {}
            Kind::Bool(test) => self.need(Need::True(test)).require(test),
            Kind::Signed(key) => {
                let place = self.take_places(1);
                self.need(Need::Signature(Seat {
                    key,
                    place,
                    group: place,
                }));
                self.message(place).value(key);
                self.charged(VerifySig, Charge::Signature(digest_size()))
                    .add(unmet);
            }
            Kind::Signers { count, ref keys } if share_a_place(self.nodes, keys) => {
                self.constant_signers(count, keys);
            }
            Kind::Signers { count, ref keys } => self.other_signers(count, keys),
            Kind::Time { lock, field, bound } => self.time_lock(lock, field, bound),
            Kind::Revealed(digest) => {
                self.need(Need::Secret(digest))
                    .op(Length)
                    .int(DIGEST_BYTES)
                    .op(Eq);
                self.add(Step::Check(Reason::BadSecret));
                self.charged(Hash, Charge::Hashing(digest_size()))
                    .value(digest);
                self.charged(Eq, Charge::Comparing(digest_size(), digest_size()))
                    .add(unmet);
            }
            Kind::Attested { key, message } => {
                let charge = Charge::Signature(self.size(message));
                self.need(Need::Attestation { key, message })
                    .value(message)
                    .value(key);
                self.charged(VerifySig, charge).add(unmet);
            }
            Kind::Member { root, leaf } => {
                let charge = Charge::Hashing(self.size(leaf));
                self.need(Need::Proof { root, leaf })
                    .value(root)
                    .op(Swap)
                    .value(leaf);
                self.charged(VerifyMerkle, charge).add(unmet).op(Drop);
            }
            Kind::All(ref operands) => operands.iter().for_each(|operand| self.condition(operand)),
            Kind::Choice {
                count: 1,
                ref operands,
            } => {
                let entry = self.take_entries(1);
                self.entry_value(entry).search(entry, 0, operands);
            }
            Kind::Choice {
                count,
                ref operands,
            } => self.choice_of_several(count, operands),
        }
    }

    fn take_places(&mut self, count: usize) -> u32 {
        self.next_place += count as u32;
        self.next_place - count as u32
    }

    fn take_entries(&mut self, count: usize) -> u32 {
        self.next_entry += count as u32;
        self.next_entry - count as u32
    }

    pub(super) fn tx_hash(&mut self) -> &mut Self {
        self.charged(TxHash, Charge::Bytes(digest_size()))
    }

    fn message(&mut self, place: u32) -> &mut Self {
        match self.digest {
            Some(variable) => self.add(Step::Load(variable)),
            None => self.tx_hash(),
        };
        if self.places > 1 {
            let size = Size::fixed(DIGEST_BYTES + 4);
            self.int(place).charged(Append, Charge::Bytes(size.clone()));
            self.charged(Hash, Charge::Hashing(size));
        }
        self
    }

    fn constant_signers(&mut self, count: u32, keys: &[Id]) {
        let place = self.take_places(1);
        self.message(place).op(ToR);
        let mut parts = Vec::new();
        for (index, &key) in keys.iter().enumerate() {
            let seat = Seat {
                key,
                place,
                group: place,
            };
            let test = |code: &mut Self| {
                code.add_to_sum(index);
                if index > 0 {
                    code.op(Swap);
                }
                code.op(Dup);
            };
            let signs = |code: &mut Self| {
                code.signature(seat).op(CopyR).value(key);
                code.charged(VerifySig, Charge::Signature(digest_size()));
            };
            let arm = self.arm(When::Chosen, test, signs);
            parts.push((
                arm,
                self.optional(|code| _ = code.need(Need::NoSignature(seat))),
            ));
        }
        self.signers(count, parts);
        self.ops(&[FromR, Drop])
            .int(count)
            .op(Eq)
            .add(Step::Check(Reason::Unmet));
    }

    /// Keys that may be equal have a place each, so that no signature can move between them.
    fn other_signers(&mut self, count: u32, keys: &[Id]) {
        let group = self.take_places(keys.len());
        let mut parts = Vec::new();
        for ((index, &key), place) in keys.iter().enumerate().zip(group..) {
            let seat = Seat { key, place, group };
            let test = |code: &mut Self| {
                code.add_to_sum(index);
                code.need(Need::Value(key)).value(key);
                code.op(if index > 0 { Rot } else { Swap }).op(Dup);
            };
            let signs = |code: &mut Self| {
                code.signature(seat).op(Swap);
                if count > 1 {
                    code.ops(&[Dup, ToR]);
                }
                code.message(place).op(Swap);
                code.charged(VerifySig, Charge::Signature(digest_size()));
                // Without `strict_signatures` a bad one gives 0, and its key must not be kept.
                if count > 1 {
                    code.op(Dup).add(Step::Check(Reason::Unmet));
                }
            };
            let arm = self.arm(When::Chosen, test, signs);
            let absent =
                |code: &mut Self| _ = code.need(Need::NoSignature(seat)).ops(&[Swap, Drop]);
            parts.push((arm, self.optional(absent)));
        }
        self.signers(count, parts);
        self.int(count).op(Eq).add(Step::Check(Reason::Unmet));
        if count > 1 {
            self.distinct(count);
        }
    }

    /// Before the key at `index`, adds the flag of the one before it to those before that.
    fn add_to_sum(&mut self, index: usize) {
        if index > 1 {
            self.op(Add);
        }
    }

    /// The `if` before this has read all 64 bytes of the signature.
    fn signature(&mut self, seat: Seat) -> &mut Self {
        self.need(Need::Signature(seat));
        self.add(Step::Charge(Charge::Bytes(Size::fixed(SIGNATURE_BYTES))))
    }

    /// Leaves the number of those who sign.
    fn signers(&mut self, count: u32, parts: Vec<(Arm, Vec<Step>)>) {
        let keys = parts.len();
        self.add(Step::Select(Select {
            count,
            parts,
            is_signers: true,
        }));
        self.add_to_sum(keys);
    }

    /// Takes `count` keys from the return stack, of which no two may be equal.
    fn distinct(&mut self, count: u32) {
        let mut earlier = Vec::new();
        while earlier.len() < count as usize && !self.work.is_spent() {
            self.op(FromR);
            for &variable in &earlier {
                self.op(Dup).add(Step::Load(variable));
                self.charged(Eq, Charge::Comparing(digest_size(), digest_size()));
                self.add(Step::Refuse(Reason::SameKey));
            }
            let variable = self.variable(None);
            self.add(Step::Store(variable));
            earlier.push(variable);
        }
    }

    fn time_lock(&mut self, lock: TimeLock, field: Id, bound: Id) {
        self.need(Need::Time(lock, bound)).value(field);
        match self.nodes.constant(bound).map(number).map(u32::try_from) {
            Some(Ok(small)) => self.int(small).op(Lt),
            _ => self.op(Widen).value(bound).op(Lt64),
        };
        self.add(match lock {
            TimeLock::Before => Step::Check(Reason::Unmet),
            TimeLock::After | TimeLock::Aged => Step::Refuse(Reason::Unmet),
        });
    }

    fn entry_value(&mut self, entry: u32) -> &mut Self {
        match self.entries[entry as usize] {
            Some(variable) => self.add(Step::Load(variable)),
            None => self.op(FromR),
        }
    }

    /// The code of an operand that runs if `entry` has `value`.
    fn chosen(&mut self, entry: u32, value: u32, operand: &Condition) {
        self.need(Need::Choose { entry, value })
            .add(Step::Need(Need::Chosen, operand.span))
            .condition(operand);
    }

    /// Takes a number from the top and runs that operand. `operands` begin at the number `first`.
    fn search(&mut self, entry: u32, first: u32, operands: &[Condition]) {
        let (low, high) = operands.split_at(operands.len() / 2);
        let middle = first + low.len() as u32;
        match operands {
            [only] => self.op(Drop).chosen(entry, first, only),
            [left, right] => {
                let left = |code: &mut Self| code.chosen(entry, first, left);
                let right = |code: &mut Self| code.chosen(entry, middle, right);
                self.int(middle).op(Lt).if_else(When::Chosen, left, right);
            }
            _ => {
                let low = |code: &mut Self| code.search(entry, first, low);
                let high = |code: &mut Self| code.search(entry, middle, high);
                self.op(Dup)
                    .int(middle)
                    .op(Lt)
                    .if_else(When::Chosen, low, high);
            }
        }
    }

    /// The header has checked that exactly `count` of the entries are 1, and the others 0.
    fn choice_of_several(&mut self, count: u32, operands: &[Condition]) {
        let first = self.take_entries(operands.len());
        let mut parts = Vec::new();
        for (operand, entry) in operands.iter().zip(first..) {
            let test = |code: &mut Self| _ = code.entry_value(entry);
            let body = |code: &mut Self| code.chosen(entry, 1, operand);
            let skipped = |code: &mut Self| _ = code.need(Need::Choose { entry, value: 0 });
            let arm = self.arm(When::Chosen, test, body);
            parts.push((arm, self.optional(skipped)));
        }
        self.add(Step::Select(Select {
            count,
            parts,
            is_signers: false,
        }));
    }
}
