//! One way through one path, and from it the messages and the witness.

use super::{
    contract::Contract,
    evaluate::Evaluator,
    spender::{Setting, Spender},
    wording::Wording,
};
use crate::{
    consensus::{
        bytecode::Builder, crypto::sha256, error::NodeFailure, opcode::Opcode, value::Value,
    },
    tooling::lang::{
        source::Span,
        toll::{
            contract::{Id, TimeLock},
            cost::{
                excess,
                walk::{Goal, best_way},
                way::Datum,
            },
            operations::number,
            steps::{Need, Seat, Step},
        },
    },
};

/// A key at a place where it may sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signer {
    pub(super) place: u32,
    pub(super) key: [u8; 32],
}

/// A value of the witness, after the header.
#[derive(Debug)]
enum Evidence {
    Signature(Signer),
    Other(Datum),
}

/// The cheapest way through a path or, if there is none, the one that lacks the least.
#[derive(Debug, Default)]
pub(super) struct Route {
    pub(super) path: usize,
    pub(super) arguments: Vec<Value>,
    /// Those of the choices, in the order of the text.
    pub(super) entries: Vec<u32>,
    pub(super) gas: u64,
    /// The limit of the policy that an open way passes, other than gas.
    pub(super) excess: Option<String>,
    /// Empty if the way is open.
    pub(super) lacks: Vec<String>,
    /// All who could sign on this way, each with the expression of its key.
    pub(super) signers: Vec<(Signer, Id)>,
    /// The operand that each choice takes.
    pub(super) chosen: Vec<Span>,
    /// The bound of each time lock.
    pub(super) time_locks: Vec<(TimeLock, i64)>,
    pub(super) requires: Vec<Span>,
    evidence: Vec<Evidence>,
    digest: [u8; 32],
    has_several_places: bool,
}

impl Route {
    /// `arguments` are values of the path's types.
    pub(super) fn find(
        contract: &Contract,
        path: usize,
        arguments: Vec<Value>,
        setting: Setting<'_>,
    ) -> Result<Self, NodeFailure> {
        let program = contract.program();
        let ids = contract.paths()[path].arguments.iter().map(|(_, id)| *id);
        let given = ids.zip(arguments.iter().cloned());
        let evaluator = Evaluator::new(&program.contract.nodes, setting.facts, given);
        let mut spender = Spender::new(setting, evaluator);
        let way = best_way(program, path, setting.policy, Goal::Cheapest, &mut spender);
        let is_open = way.shortfall == 0;
        let excess = is_open.then(|| excess(program, &way, setting.policy, &mut spender));
        let evaluator = &mut spender.evaluator;
        let mut route = Self {
            path,
            arguments,
            gas: way.gas,
            excess: excess.flatten(),
            lacks: Wording {
                contract,
                evaluator,
            }
            .lacks(&way.lacks),
            has_several_places: program.paths[path].places > 1,
            ..Self::default()
        };
        if !is_open && route.lacks.is_empty() {
            route
                .lacks
                .push("a way that does not require `false`".to_owned());
        }
        let mut needs_tx_hash = false;
        for (step, datum) in way.trace {
            needs_tx_hash |= matches!(step, Step::Op(Opcode::TxHash));
            if let Step::Need(need, span) = step {
                route.note(need, *span, datum, evaluator);
            }
        }
        if needs_tx_hash {
            match evaluator.answered(setting.facts.tx_hash()) {
                Some(tx_hash) => route.digest = route.digest_of(contract, tx_hash),
                None => route.lacks.push("the fact `tx_hash`".to_owned()),
            }
        }
        spender.evaluator.failure.map_or(Ok(route), Err)
    }

    fn note(
        &mut self,
        need: &Need,
        span: Span,
        datum: Option<Datum>,
        evaluator: &mut Evaluator<'_>,
    ) {
        match *need {
            Need::Reached => self.requires.push(span),
            Need::Chosen => self.chosen.push(span),
            Need::Time(lock, bound) => {
                let bound = evaluator.value(bound).ok();
                self.time_locks
                    .extend(bound.map(|bound| (lock, number(&bound))));
            }
            // The last comes first, and all before any `Choose`.
            Need::Entry { entry, default } => {
                self.entries
                    .resize(self.entries.len().max(entry as usize + 1), 0);
                self.entries[entry as usize] = default;
            }
            Need::Choose { entry, value } => self.entries[entry as usize] = value,
            Need::Argument(_) => {}
            Need::Signature(Seat { key, place, .. })
            | Need::NoSignature(Seat { key, place, .. }) => {
                let known = evaluator.bytes_32(key);
                let signer = Signer {
                    place,
                    key: known.unwrap_or_default(),
                };
                self.signers.extend(known.map(|_| (signer, key)));
                self.evidence.push(match need {
                    Need::Signature(_) => Evidence::Signature(signer),
                    _ => Evidence::Other(Datum::int(0)),
                });
            }
            _ => self.evidence.extend(datum.map(Evidence::Other)),
        }
    }

    /// The header's values as the script takes them, each with whether its length is signed too.
    fn header(&self, contract: &Contract) -> Vec<(Value, bool)> {
        let has_number = contract.paths().len() > 1;
        let number = has_number.then_some((Value::int(self.path as u32), false));
        let declared = contract.paths()[self.path].arguments.iter();
        let vary = declared.map(|(argument, _)| argument.ty.lengths().varies());
        let arguments = self.arguments.iter().cloned().zip(vary);
        let entries = self
            .entries
            .iter()
            .rev()
            .map(|entry| (Value::int(*entry), false));
        number.into_iter().chain(arguments).chain(entries).collect()
    }

    fn digest_of(&self, contract: &Contract, tx_hash: [u8; 32]) -> [u8; 32] {
        let header = self.header(contract);
        if header.is_empty() {
            return tx_hash;
        }
        let mut signed = tx_hash.to_vec();
        for (value, has_length) in header {
            if has_length {
                signed.extend((value.length() as u32).to_be_bytes());
            }
            signed.extend_from_slice(&value.as_bytes().unwrap_or_default());
        }
        sha256(&signed)
    }

    /// What is signed at `place`.
    pub(super) fn message(&self, place: u32) -> [u8; 32] {
        if !self.has_several_places {
            return self.digest;
        }
        sha256(&[&self.digest[..], &place.to_be_bytes()].concat())
    }

    /// The witness, with each signature from `sign`. Evidence that is lacking is so many ones.
    pub(super) fn witness(
        &self,
        contract: &Contract,
        sign: impl Fn(&Signer) -> Vec<u8>,
    ) -> Vec<u8> {
        let mut witness = Builder::new();
        if let Some(body) = &contract.program().paths[self.path].hidden {
            witness.raw(&body.definition());
        }
        for evidence in self.evidence.iter().rev() {
            witness.value(&match evidence {
                Evidence::Signature(signer) => Value::binary(&sign(signer)),
                Evidence::Other(Datum::Known(value)) => value.clone(),
                Evidence::Other(Datum::Sized(length)) => Value::binary(&vec![1; *length as usize]),
            });
        }
        for (value, _) in self.header(contract).iter().rev() {
            witness.value(value);
        }
        witness
            .finish()
            .expect("values within Toll's limits can be written")
    }
}
