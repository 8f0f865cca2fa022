//! The file that signers pass round.

use std::collections::BTreeMap;

use crate::{
    consensus::{
        transaction::TransactionFile,
        vm::{Verdict, verify},
    },
    tooling::toll::{route::Signer, spend::within_gas_limit},
};

/// A transaction, with the way that each of its Toll inputs is to take and the signatures so far.
/// With the `serde` feature, its form is the JSON file of `tollscript signers`.
///
/// It holds no names or messages, and secrets only in a finished witness. Nothing in it is trusted:
/// each step takes the [`Contract`](crate::toll::Contract) from its caller, checks that against the
/// coin's address, works out the messages again, and verifies each signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignersFile {
    pub(super) transaction: TransactionFile,
    /// By the input's index.
    pub(super) inputs: BTreeMap<usize, PlannedInput>,
}

/// A witness's header, and its signatures so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct PlannedInput {
    pub(super) path: usize,
    pub(super) arguments: Vec<Vec<u8>>,
    pub(super) entries: Vec<u32>,
    pub(super) signatures: BTreeMap<Signer, Vec<u8>>,
}

impl SignersFile {
    /// A draft of a transaction, with no input planned yet. Its gas limits may be 0.
    pub fn new(transaction: TransactionFile) -> Self {
        let inputs = BTreeMap::new();
        Self {
            transaction,
            inputs,
        }
    }

    /// The transaction as it stands. An input's witness is there once it is finished.
    pub fn transaction(&self) -> &TransactionFile {
        &self.transaction
    }

    /// For settling the change, or signing other inputs. A change to the body voids every
    /// signature, so it belongs between the plans and the first of those.
    pub fn transaction_mut(&mut self) -> &mut TransactionFile {
        &mut self.transaction
    }

    /// The indexes of the inputs that have a plan, in order.
    pub fn planned_inputs(&self) -> impl Iterator<Item = usize> {
        self.inputs.keys().copied()
    }

    /// Those of them whose unlock the VM does not accept yet. An empty witness may be a whole one.
    pub fn unfinished_inputs(&self) -> impl Iterator<Item = usize> {
        let file = &self.transaction;
        let spending = file.spending();
        let verdict = move |index: usize| {
            let facts = spending.as_ref()?.context(index, file.height)?;
            let unlock = file.transaction.unlocks.get(index)?;
            let policy = within_gas_limit(file.chain.policy(unlock.policy)?, file, index);
            verify(&unlock.script, &unlock.witness, &facts, &policy).ok()
        };
        self.planned_inputs()
            .filter(move |index| !matches!(verdict(*index), Some(Verdict::Accepted(_))))
    }
}
