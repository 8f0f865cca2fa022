//! Facts, signatures, proofs and host functions.

use super::{
    Writer,
    model::Kind::{self, Any, Binary, Int, Long},
};
use crate::{
    Opcode as O,
    consensus::crypto::merkle::{SIBLING_ON_LEFT, leaf_hash, node_hash},
};

impl Writer<'_> {
    pub(super) fn fact(&mut self) {
        let facts = self.facts;
        let (opcode, kind, known) = self.dice.pick(&[
            (O::Height, Int, facts.height.is_some()),
            (O::TotalCoins, Long, facts.total_coins.is_some()),
            (O::Slash, Int, facts.slash.is_some()),
            (O::Oracle, Binary, facts.oracle_root.is_some()),
            (O::Accounts, Binary, facts.accounts_root.is_some()),
            (O::Channels, Binary, facts.channels_root.is_some()),
            (O::IdOfCaller, Binary, facts.caller.is_some()),
            (O::TxHash, Binary, facts.tx_hash.is_some()),
            (O::Pub2Addr, Binary, true),
            (O::Id2Addr, Binary, !facts.addresses.is_empty()),
            (O::TxField, Any, !facts.fields.is_empty()),
        ]);
        if !known && !self.reckless {
            return;
        }
        let guessing = !known || self.risks(3);
        match opcode {
            O::Id2Addr if !guessing => {
                let id = facts
                    .addresses
                    .keys()
                    .nth(self.dice.index(facts.addresses.len()));
                self.binary(id.map_or(&[], Vec::as_slice));
            }
            O::Id2Addr | O::Pub2Addr => self.operands(&[Binary]),
            O::TxField if guessing => self.operands(&[Int]),
            O::TxField => self.int_below(facts.fields.len() as u32),
            _ => {}
        }
        self.apply(opcode, &[kind]);
    }

    pub(super) fn host_call(&mut self) {
        let function = self.dice.pick(self.host_functions);
        let kinds: Vec<Kind> = (0..function.pops)
            .map(|_| {
                if self.dice.one_in(8) {
                    self.any_kind()
                } else {
                    Int
                }
            })
            .collect();
        self.operands(&kinds);
        self.int(function.number);
        self.apply(O::Host, &[]);
        self.replace(kinds.len(), &vec![Any; function.pushes.into()]);
    }

    /// Pushes a signature of `data`, which may be absent or broken, and gives the key.
    fn push_signature(&mut self, data: &[u8]) -> Vec<u8> {
        let (scheme, signer) = (self.policy.scheme, self.dice.byte() % 4);
        // For a scheme that cannot sign, bytes of the right sizes still reach its check.
        let stand_in = |size: Option<usize>| vec![signer; size.unwrap_or(32)];
        let (mut signature, key) =
            (scheme.rules().test_signature(signer, data)).unwrap_or_else(|| {
                (
                    stand_in(scheme.signature_bytes()),
                    stand_in(scheme.key_bytes()),
                )
            });
        if self.dice.one_in(6) {
            signature.clear();
        } else if (self.reckless || !self.policy.strict_signatures) && self.dice.one_in(3) {
            self.spoil(&mut signature);
        }
        self.binary(&signature);
        key
    }

    fn spoil(&mut self, bytes: &mut Vec<u8>) {
        let index = self.dice.index(bytes.len() + 4);
        match bytes.get_mut(index) {
            Some(byte) => *byte ^= 1 << self.dice.below(8),
            None => bytes.push(0),
        }
    }

    pub(super) fn sign_in_witness(&mut self) -> Option<Vec<u8>> {
        self.facts
            .tx_hash
            .map(|tx_hash| self.push_signature(&tx_hash))
    }

    pub(super) fn check_witness_signature(&mut self, key: &[u8]) {
        self.apply(O::TxHash, &[Binary]);
        self.binary(key);
        self.apply(O::VerifySig, &[Int]);
    }

    pub(super) fn signature(&mut self) {
        let data = self.dice.bytes();
        let key = self.push_signature(&data);
        self.binary(&data);
        self.binary(&key);
        self.apply(O::VerifySig, &[Int]);
    }

    pub(super) fn proof(&mut self) {
        let value = self.dice.bytes();
        let mut noise = self.dice.noise();
        let (mut root, mut proof) = (leaf_hash(&value), Vec::new());
        for _ in 0..self
            .dice
            .weighted(&[(4, 0), (8, 1), (8, 2), (8, 5), (1, 64), (1, 65)])
        {
            let (side, sibling) = (noise.next() as u8 % 2, noise.digest());
            root = if side == SIBLING_ON_LEFT {
                node_hash(&sibling, &root)
            } else {
                node_hash(&root, &sibling)
            };
            proof.push(side);
            proof.extend(sibling);
        }
        if self.dice.one_in(4) {
            self.spoil(&mut proof);
        }
        self.binary(&root);
        self.binary(&proof);
        self.binary(&value);
        self.apply(O::VerifyMerkle, &[Binary, Int]);
    }
}
