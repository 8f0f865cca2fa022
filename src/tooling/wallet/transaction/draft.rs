//! A transaction on its way from a builder: its coins are chosen, then its change, then its gas.

use super::{dry_run::dry_run, error::TransactionError, fee::Fee};
use crate::ErrorKind;
use crate::transaction::{
    Address, Body, Chain, Coin, Input, Output, RefusalKind, Transaction, TransactionFile, Unlock,
    Validity,
};

/// An input, with all that goes with it.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub(super) input: Input,
    pub(super) unlock: Unlock,
    pub(super) coin: Coin,
    /// Whether its gas limit is to come from a dry run.
    pub(super) is_measured: bool,
    /// What a key's script uses, which is the same in every transaction.
    pub(super) key_gas: Option<u64>,
}

/// A body to which inputs are added until it balances.
pub(super) struct Draft<'a> {
    chain: &'a Chain,
    body: Body,
    sources: Vec<&'a Source>,
    /// These three are kept as running sums, so that choosing among many coins is linear.
    available: u128,
    paid: u128,
    gas: u128,
}

impl<'a> Draft<'a> {
    /// `body` has the payments, and no input.
    pub(super) fn new(chain: &'a Chain, body: &Body) -> Self {
        let amounts = body.outputs.iter().map(|output| u128::from(output.amount));
        Self {
            chain,
            body: body.clone(),
            sources: Vec::new(),
            available: 0,
            paid: amounts.sum(),
            gas: body.gas(chain),
        }
    }

    pub(super) fn add(&mut self, source: &'a Source) {
        self.available += u128::from(source.coin.output.amount);
        self.gas += self.gas_of_input(source.input);
        self.body.inputs.push(source.input);
        self.sources.push(source);
    }

    /// Whether the coin brings more than it adds to the fee.
    pub(super) fn gains_by(&self, source: &Source, fee: Fee) -> bool {
        let gas_with_it = self.gas + self.gas_of_input(source.input);
        u128::from(source.coin.output.amount) > fee.for_gas(gas_with_it) - fee.for_gas(self.gas)
    }

    /// Whether it has an input, and covers the payments and the fee.
    pub(super) fn is_funded(&self, fee: Fee) -> bool {
        !self.sources.is_empty() && self.available >= self.paid + fee.for_gas(self.gas)
    }

    /// Adds the change, if there is enough for a coin, as the last output. Without an address
    /// for it, gives what is left over.
    pub(super) fn settle(
        &mut self,
        fee: Fee,
        change: Option<Address>,
    ) -> Result<u128, TransactionError> {
        let (available, needed) = (self.available, self.paid + fee.for_gas(self.gas));
        if !self.is_funded(fee) {
            return Err(TransactionError::TooLittle { available, needed });
        }
        let Some(address) = change else {
            return Ok(available - needed);
        };

        let mut output = Output::new(address, 0);
        let gas_with_change = self.gas + self.gas_of(Vec::new(), vec![output.clone()]);
        let needed = self.paid + fee.for_gas(gas_with_change);
        let least = u128::from(self.chain.min_amount.max(1));
        if available >= needed + least {
            // Coins of 2^63 or more are `bad_amount`, whatever stands here.
            output.amount = (available - needed).try_into().unwrap_or(u64::MAX);
            self.body.outputs.push(output);
        } else if self.body.outputs.is_empty() {
            // A sweep that paid no one would be all fee.
            let needed = needed + least;
            return Err(TransactionError::TooLittle { available, needed });
        }
        Ok(0)
    }

    /// The file, for the lowest block from `height` on that could hold it.
    pub(super) fn into_file(self, height: u32) -> TransactionFile {
        let mut height = height.max(self.body.min_height);
        for Source { input, coin, .. } in &self.sources {
            height = height.max(coin.height.saturating_add(input.min_age));
        }
        let unlocks = self.sources.iter().map(|source| source.unlock.clone());
        let transaction = Transaction {
            body: self.body,
            unlocks: unlocks.collect(),
        };
        let coins = self.sources.iter().map(|source| source.coin.clone());
        TransactionFile::new(self.chain.clone(), height, transaction, coins)
    }

    fn gas_of_input(&self, input: Input) -> u128 {
        self.gas_of(vec![input], Vec::new())
    }

    /// What these add to any body's gas.
    fn gas_of(&self, inputs: Vec<Input>, outputs: Vec<Output>) -> u128 {
        let body = Body {
            inputs,
            outputs,
            ..Body::default()
        };
        body.gas(self.chain) - Body::default().gas(self.chain)
    }
}

/// Runs each measured source, which are the first inputs of `file`, and raises its gas limit to
/// what it used. Gives whether any limit rose.
///
/// # Errors
/// No limit rose, so the transaction is final, and a script rejects it.
pub(super) fn raise_gas_limits(
    sources: &mut [Source],
    file: &TransactionFile,
) -> Result<bool, TransactionError> {
    let spending = file.spending().ok_or(TransactionError::MissingCoin)?;
    let (mut has_risen, mut first_rejected) = (false, None);
    for (input, source) in sources.iter_mut().enumerate() {
        let policy = file.chain.policy(source.unlock.policy);
        let (true, Some(policy), Some(context)) = (
            source.is_measured,
            policy,
            spending.context(input, file.height),
        ) else {
            continue;
        };
        let (gas, rejection) = dry_run(&source.unlock, context, policy);
        // A run that has used all of its policy's gas tells nothing of what would be enough.
        let ran_out = rejection.is_some_and(|fault| fault.kind == ErrorKind::OutOfGas);
        if gas > source.input.gas_limit && !ran_out {
            source.input.gas_limit = gas;
            has_risen = true;
        }
        if let Some(rejection) = rejection {
            first_rejected.get_or_insert(TransactionError::Rejected { input, rejection });
        }
    }
    match first_rejected {
        Some(error) if !has_risen => Err(error),
        _ => Ok(has_risen),
    }
}

/// Applies every rule of a transaction and of a block but the scripts', which lack their signatures.
pub(super) fn check_unsigned(file: &TransactionFile) -> Result<(), TransactionError> {
    match file.validate() {
        Ok(Validity::Invalid(refusal)) if refusal.kind != RefusalKind::Rejected => {
            Err(TransactionError::Invalid(refusal))
        }
        _ if file.transaction.body.gas(&file.chain) > file.chain.max_block_gas.into() => Err(
            TransactionError::Invalid(RefusalKind::TooMuchBlockGas.into()),
        ),
        _ => Ok(()),
    }
}
