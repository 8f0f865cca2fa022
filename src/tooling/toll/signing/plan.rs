//! Fixes the way before anyone signs, and makes the body suit it.

use std::collections::BTreeMap;

use super::file::{PlannedInput, SignersFile};
use crate::{
    consensus::transaction::TransactionFile,
    tooling::{
        lang::{Diagnostic, toll::contract::TimeLock},
        toll::{
            assets::Assets,
            contract::{Contract, facts_of},
            error::{Missing, SpendError},
            route::Route,
            spend::check_gas,
            spender::{Present, Setting},
        },
    },
};

/// A gas limit is part of `tx.gas`, which a way may depend on. It is raised this often at most.
const MAX_ROUNDS: usize = 4;

/// A way, and the values that the body now has for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The name of the path.
    pub path: String,
    /// The input's gas limit: what the spend will use, whoever of a `K of signed` signs.
    pub gas_limit: u64,
    /// The transaction's `min_height`.
    pub min_height: u32,
    /// The transaction's `max_height`.
    pub max_height: u32,
    /// The input's `min_age`.
    pub min_age: u32,
}

/// How far a draft is bound to the present before the search. A path that reads `tx.min_height`,
/// `coin.min_age` or `tx.max_height` as a number may need that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    AsDrafted,
    FromNow,
    OnlyNow,
}

impl Contract {
    /// Fixes the cheapest way for an input, from the signers and evidence that `assets` has or
    /// expects, and from the transaction file's `height`. It sets the input's gas limit, narrows
    /// `min_height`, `max_height` and `min_age` as far as the way needs, and records the way.
    ///
    /// Plan every input before anyone signs, as all of those values are signed.
    ///
    /// # Errors
    /// As for [`spend_input`](Self::spend_input); also if the body would change under a signature.
    /// The file is then as it was.
    pub fn plan(
        &self,
        assets: &Assets,
        file: &mut SignersFile,
        index: usize,
    ) -> Result<Plan, SpendError> {
        let draft = &file.transaction;
        let mut best = self.plan_from(assets, draft.clone(), index, Binding::AsDrafted);
        for binding in [Binding::FromNow, Binding::OnlyNow] {
            match (&best, self.plan_from(assets, draft.clone(), index, binding)) {
                // A body that is good for one block only is the last resort.
                (Ok(_), _) if binding == Binding::OnlyNow => {}
                (Ok((route, _)), Ok(other)) if other.0.gas < route.gas => best = Ok(other),
                (Err(_), Ok(other)) => best = Ok(other),
                _ => {}
            }
        }
        let (route, mut transaction) = best?;

        let has_signature = |input: &PlannedInput| !input.signatures.is_empty();
        let unlocks = draft.transaction.unlocks.iter().enumerate();
        let mut others = unlocks.filter(|(other, _)| *other != index);
        let is_signed = file.inputs.values().any(has_signature)
            || others.any(|(_, unlock)| !unlock.witness.is_empty());
        if is_signed && transaction.transaction.body != draft.transaction.body {
            let message = "this plan changes the body, which would void the signatures so far";
            return Err(SpendError::invalid(
                message,
                "plan every input before anyone signs",
            ));
        }

        let unlock = &mut transaction.transaction.unlocks[index];
        unlock.script = self.script().bytecode().to_vec();
        unlock.witness.clear();
        let body = &transaction.transaction.body;
        let plan = Plan {
            path: self.path_name(route.path),
            gas_limit: body.inputs[index].gas_limit,
            min_height: body.min_height,
            max_height: body.max_height,
            min_age: body.inputs[index].min_age,
        };
        let arguments = route.arguments.iter();
        let planned = PlannedInput {
            path: route.path,
            arguments: arguments
                .map(|value| value.as_bytes().unwrap_or_default().to_vec())
                .collect(),
            entries: route.entries,
            signatures: BTreeMap::new(),
        };
        file.inputs.insert(index, planned);
        file.transaction = transaction;
        Ok(plan)
    }

    fn plan_from(
        &self,
        assets: &Assets,
        mut file: TransactionFile,
        index: usize,
        binding: Binding,
    ) -> Result<(Route, TransactionFile), SpendError> {
        let (spending, _) = self.input(&file, index)?;
        let body = &file.transaction.body;
        // A draft may already be meant for a later block than the file's.
        let coin_height = spending.coins()[index].height;
        let old_enough = coin_height.saturating_add(body.inputs[index].min_age);
        let height = file.height.max(body.min_height).max(old_enough);
        if height > body.max_height {
            let message = format!(
                "the draft's `max_height` is below {height}, the first block that could hold it"
            );
            return Err(SpendError::invalid(
                message,
                "raise `max_height`, or leave it out",
            ));
        }
        let age = height - coin_height;

        if binding >= Binding::FromNow {
            narrow(&mut file, index, TimeLock::After, height.into());
            narrow(&mut file, index, TimeLock::Aged, age.into());
        }
        if binding == Binding::OnlyNow {
            narrow(&mut file, index, TimeLock::Before, i64::from(height) + 1);
        }
        let present = Some(Present { height, age });
        let mut route = self.search_draft(assets, &file, index, |setting| {
            self.cheapest(Setting { present, ..setting })
        })?;

        // The facts change with the body, so the way is held against them again.
        let mut gas_limit = 0;
        for _ in 0..MAX_ROUNDS {
            gas_limit = route.gas.max(gas_limit);
            file.transaction.body.inputs[index].gas_limit = gas_limit;
            for &(lock, bound) in &route.time_locks {
                narrow(&mut file, index, lock, bound);
            }
            let is_settled;
            (is_settled, route) = self.search_draft(assets, &file, index, |setting| {
                let setting = Setting {
                    present,
                    entries: Some(&route.entries),
                    ..setting
                };
                let again = Route::find(self, route.path, route.arguments.clone(), setting)?;
                check_limits(&again, setting)?;
                let is_settled = again.gas <= gas_limit && again.time_locks == route.time_locks;
                Ok((is_settled, again))
            })?;
            if is_settled && route.lacks.is_empty() {
                return Ok((route, file));
            }
        }
        let (path, mut needs) = (self.path_name(route.path), route.lacks);
        if needs.is_empty() {
            needs.push("a gas limit and heights that do not change its way".to_owned());
        }
        Err(SpendError::Unsatisfiable(vec![Missing { path, needs }]))
    }

    fn search_draft<T>(
        &self,
        assets: &Assets,
        file: &TransactionFile,
        index: usize,
        search: impl FnOnce(Setting<'_>) -> Result<T, SpendError>,
    ) -> Result<T, SpendError> {
        let (spending, policy) = self.input(file, index)?;
        search(Setting {
            is_plan: true,
            ..Setting::new(assets, &facts_of(&spending, index), policy)
        })
    }
}

/// No witness can be run yet, so the policy's limits are held against the figures.
fn check_limits(route: &Route, setting: Setting<'_>) -> Result<(), SpendError> {
    check_gas(route, setting.policy)?;
    let Some(excess) = &route.excess else {
        return Ok(());
    };
    let error = Diagnostic::error(format!("the policy would refuse the spend: {excess}"));
    Err(SpendError::Rejected(
        error.with_hint("give shorter arguments, or take another path"),
    ))
}

/// Narrows the body so that a time lock holds.
fn narrow(file: &mut TransactionFile, index: usize, lock: TimeLock, bound: i64) {
    let body = &mut file.transaction.body;
    let fitted = |number: i64| number.clamp(0, u32::MAX.into()) as u32;
    match lock {
        TimeLock::After => body.min_height = body.min_height.max(fitted(bound)),
        TimeLock::Before => body.max_height = body.max_height.min(fitted(bound.saturating_sub(1))),
        TimeLock::Aged => {
            let input = &mut body.inputs[index];
            input.min_age = input.min_age.max(fitted(bound));
        }
    }
}
