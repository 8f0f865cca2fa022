//! What each signer is asked to sign, the signatures, and the finished witness.

use std::collections::BTreeMap;

use super::file::{PlannedInput, SignersFile};
use crate::{
    consensus::{context::Context, policy::Policy, value::Value},
    tooling::{
        lang::toll::literals::write_literal,
        toll::{
            assets::Assets,
            contract::{Contract, facts_of},
            error::{Missing, SpendError},
            route::{Route, Signer},
            spend::{Spend, within_gas_limit},
            spender::Setting,
        },
        wallet::Key,
    },
};

/// What the signatures of one input stand for. The payments are those of the file's transaction,
/// which every message covers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    /// The name of the path.
    pub path: String,
    /// Each argument's name, and its value as a literal.
    pub arguments: Vec<(String, String)>,
    /// The text of each operand that the spender has chosen, in order.
    pub choices: Vec<String>,
    /// Each key that can sign on this way, with its message.
    pub requests: Vec<Request>,
    /// For people: what the witness still lacks. Only signatures are kept in the file, so this
    /// always has any other evidence.
    pub missing: Vec<String>,
}

/// A message for one key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The public key.
    pub key: [u8; 32],
    /// What the contract calls it.
    pub name: String,
    /// The 32 bytes to sign.
    pub message: [u8; 32],
    /// The signature, if the file has a valid one.
    pub signature: Option<Vec<u8>>,
}

/// An input's plan, as the contract and the transaction bear it out.
struct Checked<'a> {
    contract: &'a Contract,
    planned: &'a PlannedInput,
    arguments: Vec<Value>,
    facts: &'a dyn Context,
    policy: Policy,
}

impl Contract {
    /// Works out again what an input's signers are asked to sign.
    ///
    /// # Errors
    /// The input has no plan, is not this contract's, or has a plan that does not fit it.
    pub fn review(&self, file: &SignersFile, index: usize) -> Result<Review, SpendError> {
        self.with_checked(file, index, |checked| {
            let (route, valid) = checked.signatures()?;
            let request = |(signer, key): &(Signer, _)| Request {
                key: signer.key,
                name: self.name_of(*key),
                message: route.message(signer.place),
                signature: valid.get(signer).map(|signature| signature.to_vec()),
            };
            let declared = self.paths()[route.path].arguments.iter();
            let arguments = declared
                .zip(&route.arguments)
                .map(|((argument, _), value)| {
                    let literal = write_literal(value, &argument.ty, Some(&file.transaction.chain));
                    (self.text(argument.name).to_owned(), literal)
                });
            let so_far = checked.with_signatures(&Assets::new(), &valid)?;
            let mut missing = so_far.lacks;
            if so_far.gas > checked.policy.max_gas {
                missing.push(format!("a gas limit of {} or more", so_far.gas));
            }
            Ok(Review {
                path: self.path_name(route.path),
                arguments: arguments.collect(),
                choices: Vec::from_iter(route.chosen.iter().map(|span| self.in_full(*span))),
                requests: route.signers.iter().map(request).collect(),
                missing,
            })
        })
    }

    /// Signs each message that is for `key`, and adds the signatures. If the input then lacks
    /// nothing, it is [finished](Self::finish).
    ///
    /// # Errors
    /// As for [`review`](Self::review); also if no message is for this key.
    pub fn sign(&self, file: &mut SignersFile, index: usize, key: &Key) -> Result<(), SpendError> {
        let public_key = key.public_key();
        let sign = |signer: &Signer, message: &[u8; 32]| {
            (signer.key == public_key).then(|| key.sign(message).to_vec())
        };
        let message = format!(
            "the key 0x{} has nothing to sign on this way",
            hex::encode(public_key)
        );
        self.add(file, index, &sign, &message)
    }

    /// Adds a signature that was made elsewhere, for whichever message it is valid for.
    ///
    /// # Errors
    /// As for [`review`](Self::review); also if it is valid for no message.
    pub fn add_signature(
        &self,
        file: &mut SignersFile,
        index: usize,
        signature: &[u8],
    ) -> Result<(), SpendError> {
        let message = "this signature is valid for none of the input's messages";
        self.add(file, index, &|_, _| Some(signature.to_vec()), message)
    }

    /// Adds the signatures of another copy of the file that are valid for this one, so that signers
    /// need not wait for each other.
    ///
    /// # Errors
    /// As for [`review`](Self::review); also if the copy has no such signature.
    pub fn merge(
        &self,
        file: &mut SignersFile,
        index: usize,
        copy: &SignersFile,
    ) -> Result<(), SpendError> {
        let theirs = copy.inputs.get(&index).map(|planned| &planned.signatures);
        let offer = |signer: &Signer, _: &[u8; 32]| theirs?.get(signer).cloned();
        let message = "the copy has no signature that is valid for this transaction and plan";
        self.add(file, index, &offer, message)
    }

    /// Makes the witness from the file's signatures and the secrets, attestations and leaves of
    /// `assets`. It verifies that, and fills in the input's unlock.
    ///
    /// # Errors
    /// [`SpendError::Unsatisfiable`] while anything is missing, and as for
    /// [`review`](Self::review). The file is then as it was.
    pub fn finish(
        &self,
        assets: &Assets,
        file: &mut SignersFile,
        index: usize,
    ) -> Result<Spend, SpendError> {
        let spend = self.with_checked(file, index, |checked| {
            let (_, valid) = checked.signatures()?;
            let route = checked.with_signatures(assets, &valid)?;
            if !route.lacks.is_empty() {
                let (path, needs) = (self.path_name(route.path), route.lacks);
                return Err(SpendError::Unsatisfiable(vec![Missing { path, needs }]));
            }
            let witness = route.witness(self, |signer| valid[signer].to_vec());
            self.verified(&route, witness, checked.facts, &checked.policy)
        })?;
        self.unlock(&mut file.transaction, index, &spend);
        Ok(spend)
    }

    /// Adds each signature from `offer` that is valid, or fails with `refusal` if none is.
    fn add(
        &self,
        file: &mut SignersFile,
        index: usize,
        offer: &Offer<'_>,
        refusal: &str,
    ) -> Result<(), SpendError> {
        let added: Vec<(Signer, Vec<u8>)> = self.with_checked(file, index, |checked| {
            let route = checked.route()?;
            let valid_offer = |(signer, _): &(Signer, _)| {
                let message = route.message(signer.place);
                let signature = offer(signer, &message)?;
                let is_valid = checked
                    .policy
                    .scheme
                    .verify(&signature, &message, &signer.key);
                is_valid.then_some((*signer, signature))
            };
            Ok(route.signers.iter().filter_map(valid_offer).collect())
        })?;
        match file.inputs.get_mut(&index) {
            Some(planned) if !added.is_empty() => planned.signatures.extend(added),
            _ => {
                return Err(SpendError::invalid(
                    refusal,
                    "review the input to see its keys and messages",
                ));
            }
        }
        // The last signature completes the witness. What keeps it from that, a review tells.
        _ = self.finish(&Assets::new(), file, index);
        Ok(())
    }

    fn with_checked<T>(
        &self,
        file: &SignersFile,
        index: usize,
        step: impl FnOnce(&Checked<'_>) -> Result<T, SpendError>,
    ) -> Result<T, SpendError> {
        let (spending, policy) = self.input(&file.transaction, index)?;
        let planned = file.inputs.get(&index).ok_or_else(|| {
            SpendError::invalid(
                format!("input {index} has no plan"),
                "plan it before anyone signs",
            )
        })?;
        let declared = &self
            .paths()
            .get(planned.path)
            .ok_or_else(|| unfit("path"))?
            .arguments;
        let arguments: Vec<Value> = planned
            .arguments
            .iter()
            .map(|bytes| Value::binary(bytes))
            .collect();
        let mut typed = declared.iter().zip(&arguments);
        if declared.len() != arguments.len()
            || !typed.all(|((argument, _), value)| argument.ty.holds(value))
        {
            return Err(unfit("arguments"));
        }
        step(&Checked {
            contract: self,
            planned,
            arguments,
            facts: &facts_of(&spending, index),
            policy: within_gas_limit(policy, &file.transaction, index),
        })
    }
}

/// A signature for a signer and its message, if there is one to offer.
type Offer<'a> = dyn Fn(&Signer, &[u8; 32]) -> Option<Vec<u8>> + 'a;

type Signatures<'a> = BTreeMap<Signer, &'a [u8]>;

impl<'a> Checked<'a> {
    /// The way that the plan's header takes.
    fn route(&self) -> Result<Route, SpendError> {
        self.with_signatures(&Assets::new(), &Signatures::new())
    }

    /// That way, and the file's signatures that are valid for it.
    fn signatures(&self) -> Result<(Route, Signatures<'a>), SpendError> {
        let route = self.route()?;
        let valid = |(signer, _): &(Signer, _)| {
            let signature = &self.planned.signatures.get(signer)?[..];
            let is_valid =
                self.policy
                    .scheme
                    .verify(signature, &route.message(signer.place), &signer.key);
            is_valid.then_some((*signer, signature))
        };
        let valid = route.signers.iter().filter_map(valid).collect();
        Ok((route, valid))
    }

    fn with_signatures(
        &self,
        assets: &Assets,
        valid: &Signatures<'_>,
    ) -> Result<Route, SpendError> {
        let has_signed = |&key: &[u8; 32], place| valid.contains_key(&Signer { place, key });
        let setting = Setting {
            has_signed: Some(&has_signed),
            entries: Some(&self.planned.entries),
            ..Setting::new(assets, self.facts, &self.policy)
        };
        let route = Route::find(
            self.contract,
            self.planned.path,
            self.arguments.clone(),
            setting,
        )?;
        if route.entries != self.planned.entries {
            return Err(unfit("choices"));
        }
        Ok(route)
    }
}

fn unfit(part: &str) -> SpendError {
    let message = format!("the plan does not fit the contract and the transaction in its {part}");
    SpendError::invalid(
        message,
        "the file is damaged, or the body has changed; plan the input again",
    )
}
