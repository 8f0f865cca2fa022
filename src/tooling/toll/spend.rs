//! A whole spend in one step, by a spender who has all the keys.

use super::{
    assets::Assets,
    contract::{Contract, facts_of},
    error::SpendError,
    route::{Route, Signer},
    spender::Setting,
};
use crate::{
    consensus::{
        context::Context,
        error::NodeFailure,
        gas::NEAR_RAM,
        policy::Policy,
        transaction::TransactionFile,
        vm::{Machine, Mode, Outcome, Verdict},
    },
    tooling::lang::{Diagnostic, explain, toll::witnesses::map_witness},
};

/// A witness that the VM has accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spend {
    /// The name of the path that it takes.
    pub path: String,
    /// The witness's bytecode.
    pub witness: Vec<u8>,
    /// What the VM charged.
    pub gas_used: u64,
}

impl Contract {
    /// Finds the way that is cheapest in gas, makes its witness, and verifies that.
    ///
    /// `facts` answers `tx_hash`, and `tx_field` as for the standard transaction. The policy is
    /// the one that the contract was compiled for. No argument or fact is searched for.
    ///
    /// # Errors
    /// Above all [`SpendError::Unsatisfiable`], with what each path lacks.
    pub fn spend(&self, assets: &Assets, facts: &dyn Context) -> Result<Spend, SpendError> {
        self.spend_under(assets, facts, &self.policy)
    }

    /// The same for an input of a transaction, under that input's policy and gas limit. It fills in
    /// the input's unlock, and never changes the body.
    ///
    /// # Errors
    /// As for [`spend`](Self::spend); also if the input is not this contract's, or its gas limit
    /// is too low. The file is then as it was.
    pub fn spend_input(
        &self,
        assets: &Assets,
        file: &mut TransactionFile,
        index: usize,
    ) -> Result<Spend, SpendError> {
        let (spending, policy) = self.input(file, index)?;
        let policy = within_gas_limit(policy, file, index);
        let spend = self.spend_under(assets, &facts_of(&spending, index), &policy)?;
        self.unlock(file, index, &spend);
        Ok(spend)
    }

    pub(super) fn unlock(&self, file: &mut TransactionFile, index: usize, spend: &Spend) {
        let unlock = &mut file.transaction.unlocks[index];
        unlock.script = self.script().bytecode().to_vec();
        unlock.witness.clone_from(&spend.witness);
    }

    fn spend_under(
        &self,
        assets: &Assets,
        facts: &dyn Context,
        policy: &Policy,
    ) -> Result<Spend, SpendError> {
        let route = self.cheapest(Setting::new(assets, facts, policy))?;
        let sign = |signer: &Signer| {
            assets.keys[&signer.key]
                .sign(&route.message(signer.place))
                .into()
        };
        self.verified(&route, route.witness(self, sign), facts, policy)
    }

    pub(super) fn verified(
        &self,
        route: &Route,
        witness: Vec<u8>,
        facts: &dyn Context,
        policy: &Policy,
    ) -> Result<Spend, SpendError> {
        check_gas(route, policy)?;
        let outcome = self
            .run(route, &witness, facts, policy)?
            .map_err(SpendError::Rejected)?;
        Ok(Spend {
            path: self.path_name(route.path),
            witness,
            gas_used: outcome.gas_used,
        })
    }

    /// The VM's verdict, with a rejection explained at its place in the source.
    pub(super) fn run(
        &self,
        route: &Route,
        witness: &[u8],
        facts: &dyn Context,
        policy: &Policy,
    ) -> Result<Result<Outcome, Diagnostic>, NodeFailure> {
        let (script, mut machine) = (self.script(), Machine::new());
        let verdict = machine.run(Mode::Verify, script.bytecode(), witness, facts, policy)?;
        if let Verdict::Accepted(outcome) = &verdict {
            // Beyond this much RAM the VM has a surcharge, which the planner leaves out.
            let is_near = outcome.ram_peak <= NEAR_RAM;
            debug_assert!(
                outcome.gas_used == route.gas || !is_near,
                "{outcome:?} {route:?}"
            );
        }
        Ok(verdict.into_result().map_err(|rejection| {
            let witness = map_witness(script, witness);
            explain(
                &rejection,
                machine.state(),
                policy,
                script,
                witness.as_ref(),
            )
        }))
    }
}

pub(super) fn check_gas(route: &Route, policy: &Policy) -> Result<(), SpendError> {
    let (needed, limit) = (route.gas, policy.max_gas);
    if needed > limit {
        return Err(SpendError::GasLimit { needed, limit });
    }
    Ok(())
}

/// The policy under which a node runs an input that is there.
pub(super) fn within_gas_limit(policy: &Policy, file: &TransactionFile, index: usize) -> Policy {
    let mut policy = policy.clone();
    policy.max_gas = policy
        .max_gas
        .min(file.transaction.body.inputs[index].gas_limit);
    policy
}
