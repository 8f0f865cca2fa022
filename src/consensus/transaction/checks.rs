//! Every rule of a transaction but its scripts, in the order that decides which error is named.

use alloc::{collections::BTreeSet, vec::Vec};
use core::sync::atomic::AtomicBool;

use super::{
    address::Address,
    chain::Chain,
    coins::{Coins, Overlay},
    context::Rules,
    encoding::{BYTE_GAS, check_size},
    parts::{Body, Coin, Transaction, Unlock},
    refusal::{Refusal, RefusalKind},
    spending::{Spending, total},
};
use crate::consensus::{bytecode::id_key::IdKey, error::NodeFailure, policy::Policy};

/// Below this, an amount is a long that is not negative.
const AMOUNT_BOUND: u128 = 1 << 63;

/// Why the checks end early.
pub(super) enum Stop {
    Invalid(Refusal),
    NoVerdict(NodeFailure),
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Invalid(refusal)
    }
}

impl From<NodeFailure> for Stop {
    fn from(failure: NodeFailure) -> Self {
        Self::NoVerdict(failure)
    }
}

/// A transaction that is valid if its scripts accept.
pub(super) struct Checked<'a> {
    pub(super) spending: Spending<'a>,
    pub(super) unlocks: &'a [Unlock],
    /// That of each input.
    pub(super) policies: Vec<&'a Policy>,
    pub(super) gas: u64,
    pub(super) fee: u64,
    /// For its scripts to set.
    pub(super) read_unsigned: AtomicBool,
}

/// Checks `transaction` for a block at `height`, and applies it to `coins`. After an error `coins`
/// holds half of it, and must be dropped.
pub(super) fn check<'a>(
    transaction: &'a Transaction,
    chain: &'a Chain,
    height: u32,
    coins: &mut Overlay<'_, impl Coins + ?Sized>,
    rules: &impl Rules,
) -> Result<Checked<'a>, Stop> {
    let body = &transaction.body;

    // These come first, as they bound the work of the rest and never ask the store.
    check_size(transaction.size(), chain)?;
    require(transaction.is_well_formed(), RefusalKind::Malformed)?;
    check_data(body, chain)?;
    check_distinct_coins(body)?;
    let policies = find_policies(transaction, chain, height)?;
    check_gas_limits(transaction, &policies)?;
    let gas = check_gas(body, chain)?;
    let allowed_heights = body.min_height..=body.max_height;
    require(allowed_heights.contains(&height), RefusalKind::BadHeight)?;

    let spent = take_coins(transaction, height, coins)?;
    let fee = check_amounts(body, &spent, chain)?;
    require(rules.allows(body, gas, fee)?, RefusalKind::Refused)?;

    let spending = Spending::of_named_coins(chain, body, spent);
    for coin in spending.new_coins(height).flatten() {
        coins.add(coin);
    }
    Ok(Checked {
        spending,
        unlocks: &transaction.unlocks,
        policies,
        gas,
        fee,
        read_unsigned: AtomicBool::new(false),
    })
}

fn require(holds: bool, otherwise: RefusalKind) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn check_data(body: &Body, chain: &Chain) -> Result<(), Refusal> {
    for output in &body.outputs {
        let fits = output.data.len() as u64 <= chain.max_data;
        require(fits, RefusalKind::DataTooLarge)?;
    }
    let fits = body.extra.len() as u64 <= chain.max_extra;
    require(fits, RefusalKind::DataTooLarge)
}

fn check_distinct_coins(body: &Body) -> Result<(), Refusal> {
    // Most transactions have one input, and need no set.
    if body.inputs.len() == 1 {
        return Ok(());
    }
    let mut seen = BTreeSet::new();
    for (index, input) in body.inputs.iter().enumerate() {
        if !seen.insert(IdKey::new(&input.coin)) {
            return Err(RefusalKind::DuplicateCoin.at_input(index));
        }
    }
    Ok(())
}

fn find_policies<'a>(
    transaction: &Transaction,
    chain: &'a Chain,
    height: u32,
) -> Result<Vec<&'a Policy>, Refusal> {
    let mut policies = Vec::with_capacity(transaction.unlocks.len());
    for (index, unlock) in transaction.unlocks.iter().enumerate() {
        match chain.policy_at(unlock.policy, height) {
            Some(policy) => policies.push(policy),
            None => return Err(RefusalKind::BadPolicy.at_input(index)),
        }
    }
    Ok(policies)
}

fn check_gas_limits(transaction: &Transaction, policies: &[&Policy]) -> Result<(), Refusal> {
    let inputs = transaction.body.inputs.iter().zip(&transaction.unlocks);
    for (index, (input, unlock)) in inputs.enumerate() {
        // The unlock is not signed. This floor makes the signed gas bound its size all the same.
        let code_bytes = unlock.script.len() as u64 + unlock.witness.len() as u64;
        let allowed = code_bytes * BYTE_GAS..=policies[index].max_gas;
        if !allowed.contains(&input.gas_limit) {
            return Err(RefusalKind::BadGasLimit.at_input(index));
        }
    }
    Ok(())
}

/// Gives the gas.
fn check_gas(body: &Body, chain: &Chain) -> Result<u64, Refusal> {
    match u64::try_from(body.gas(chain)) {
        Ok(gas) if gas <= chain.max_gas => Ok(gas),
        _ => Err(RefusalKind::TooMuchGas.into()),
    }
}

/// Gives the coin of each input.
fn take_coins(
    transaction: &Transaction,
    height: u32,
    coins: &mut Overlay<'_, impl Coins + ?Sized>,
) -> Result<Vec<Coin>, Stop> {
    let inputs = transaction.body.inputs.iter().zip(&transaction.unlocks);
    let mut spent = Vec::with_capacity(inputs.len());
    for (index, (input, unlock)) in inputs.enumerate() {
        let Some(coin) = coins.take(&input.coin)? else {
            return Err(RefusalKind::MissingCoin.at_input(index).into());
        };
        if Address::of_script(unlock.policy, &unlock.script) != coin.output.address {
            return Err(RefusalKind::WrongScript.at_input(index).into());
        }
        // Widened, so that a great age cannot wrap round to a low height.
        if u64::from(height) < u64::from(coin.height) + u64::from(input.min_age) {
            return Err(RefusalKind::TooYoung.at_input(index).into());
        }
        spent.push(coin);
    }
    Ok(spent)
}

/// Gives the fee.
fn check_amounts(body: &Body, spent: &[Coin], chain: &Chain) -> Result<u64, Refusal> {
    for output in &body.outputs {
        let is_enough = output.amount >= chain.min_amount || !output.makes_coin();
        require(is_enough, RefusalKind::BadAmount)?;
    }
    let taken = total(spent.iter().map(|coin| &coin.output));
    let paid = total(&body.outputs);
    require(taken < AMOUNT_BOUND, RefusalKind::BadAmount)?;
    require(paid <= taken, RefusalKind::BadAmount)?;
    // By the two lines above, this is from 0 to 2^63 - 1.
    Ok((taken - paid) as u64)
}
