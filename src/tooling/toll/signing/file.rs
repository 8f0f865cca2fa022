//! The file that signers pass round.

use std::collections::BTreeMap;

use crate::{
    consensus::{policy::Policy, transaction::TransactionFile, vm::verify},
    tooling::toll::route::Signer,
};

/// That of a whole block, on a chain with the default parameters.
const MAX_TOTAL_GAS: u64 = 100_000_000;

/// A transaction, with the way that each of its Toll inputs is to take and the signatures so far.
/// With the `serde` feature, its form is the JSON file of `tollscript signers`.
///
/// It holds no names or messages, and secrets only in a finished witness. Nothing in it is trusted:
/// each step takes the [`Contract`](crate::toll::Contract) from its caller, checks that against the
/// coin's address, works out the messages again, and verifies each signature.
///
/// Of the chain's parameters, only the id is signed. Compare the transaction's `chain` with your
/// own before you show anyone an address, as a chosen prefix can make one look like another.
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
    ///
    /// The scripts are the file's, so they run at the standard prices, and with 100,000,000 gas
    /// between them. Their own gas limits are not checked.
    pub fn unfinished_inputs(&self) -> impl Iterator<Item = usize> {
        let file = &self.transaction;
        let spending = file.spending();
        let mut gas_left = MAX_TOTAL_GAS;
        let mut is_accepted = move |index: usize| {
            let facts = spending.as_ref()?.context(index, file.height)?;
            let unlock = file.transaction.unlocks.get(index)?;
            let policy = with_standard_prices(file.chain.policy(unlock.policy)?, gas_left);
            let verdict = verify(&unlock.script, &unlock.witness, &facts, &policy).ok()?;
            gas_left = gas_left.saturating_sub(verdict.gas_used());
            Some(verdict.is_accepted())
        };
        self.planned_inputs()
            .filter(move |index| is_accepted(*index) != Some(true))
    }
}

/// The standard policy with the scheme and sizes of a chain's own, which a Toll script may need.
fn with_standard_prices(own: &Policy, max_gas: u64) -> Policy {
    let mut policy = Policy::standard();
    (policy.scheme, policy.max_gas) = (own.scheme, max_gas);
    (policy.max_script_bytes, policy.max_ram) = (own.max_script_bytes, own.max_ram);
    policy.max_variables = own.max_variables;
    policy
}
