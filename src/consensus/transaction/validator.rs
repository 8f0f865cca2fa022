//! The calls that validate a transaction or a block.

use alloc::vec::Vec;
use core::{fmt, slice, sync::atomic::Ordering};

use super::{
    chain::Chain,
    checks::{Checked, Stop, check},
    coins::{Coins, Overlay},
    context::{InputContext, Rules},
    parts::{Coin, Transaction},
    refusal::{Refusal, RefusalKind},
    valid::{Receipt, ValidBlock, ValidTransaction, Validity},
};
use crate::consensus::{
    block::{BlockVerdict, Spend, Verifier},
    error::NodeFailure,
};

/// Judges transactions and blocks for one height. It reads the node's coins, and writes nothing.
///
/// Each call gives `Err` only if this node has failed: its store, its rules or its context. That
/// is no verdict, so never ban a peer or mark a block invalid for it.
#[must_use]
pub struct Validator<'a, C: ?Sized, R = ()> {
    chain: &'a Chain,
    coins: &'a C,
    height: u32,
    rules: &'a R,
    verifier: Verifier<'a>,
}

/// The scripts of a block's inputs.
type Spends<'a, R> = [Spend<'a, InputContext<'a, R>>];

impl<'a, C: Coins + ?Sized> Validator<'a, C> {
    /// A validator for the block at `height`, where `coins` are those that the block before left.
    pub fn new(chain: &'a Chain, coins: &'a C, height: u32) -> Self {
        Self {
            chain,
            coins,
            height,
            rules: &(),
            verifier: Verifier::new(),
        }
    }
}

impl<'a, C: Coins + ?Sized, R: Rules> Validator<'a, C, R> {
    /// Runs the scripts with `verifier`, and so with its signature cache.
    pub fn verifier(self, verifier: Verifier<'a>) -> Self {
        Self { verifier, ..self }
    }

    /// Adds the chain's own rule and facts.
    pub fn rules<Own: Rules>(self, rules: &'a Own) -> Validator<'a, C, Own> {
        Validator {
            chain: self.chain,
            coins: self.coins,
            height: self.height,
            rules,
            verifier: self.verifier,
        }
    }

    /// Whether `transaction` is valid on these coins, at this height.
    ///
    /// # Errors
    /// The node has failed.
    pub fn validate(
        &self,
        transaction: &Transaction,
    ) -> Result<Validity<ValidTransaction>, NodeFailure> {
        verdict(self.judge_transaction(transaction, None))
    }

    /// What [`validate`](Self::validate) gives, for a mempool after the tip has changed. It checks
    /// every rule again, but runs no script if `earlier` shows that they would accept: it is of
    /// the same bytes and coins, and no script read anything that is not signed.
    ///
    /// `earlier` must be this node's own result, on this chain.
    ///
    /// # Errors
    /// The node has failed.
    pub fn revalidate(
        &self,
        transaction: &Transaction,
        earlier: &ValidTransaction,
    ) -> Result<Validity<ValidTransaction>, NodeFailure> {
        verdict(self.judge_transaction(transaction, Some(earlier)))
    }

    /// Whether each transaction is valid once those before it are applied, within the block's gas
    /// limit. A refusal is that of the first invalid one. Signatures are batched across them.
    ///
    /// The caller compares [`block_root`](super::block_root) with its header, and adds what the
    /// block mints.
    ///
    /// # Errors
    /// The node has failed on a transaction, and none before it is invalid.
    pub fn validate_block(
        &self,
        transactions: &[Transaction],
    ) -> Result<Validity<ValidBlock>, NodeFailure> {
        let verifier = self.verifier.keep_stacks(false);
        verdict(self.judge_block(transactions, |spends| verifier.verify_block(spends, None)))
    }

    /// [`validate_block`](Self::validate_block), with the scripts on the current rayon pool. The
    /// coins are read on this thread.
    ///
    /// # Errors
    /// As for [`validate_block`](Self::validate_block).
    #[cfg(feature = "threads")]
    pub fn par_validate_block(
        &self,
        transactions: &[Transaction],
    ) -> Result<Validity<ValidBlock>, NodeFailure>
    where
        R: Sync,
    {
        let verifier = self.verifier.keep_stacks(false);
        verdict(self.judge_block(transactions, |spends| {
            verifier.par_verify_block(spends, None)
        }))
    }

    fn judge_transaction(
        &self,
        transaction: &Transaction,
        earlier: Option<&ValidTransaction>,
    ) -> Result<ValidTransaction, Stop> {
        let mut coins = Overlay::new(self.coins, slice::from_ref(transaction));
        let checked = check(transaction, self.chain, self.height, &mut coins, self.rules)?;
        let whole_hash = transaction.whole_hash(self.chain);

        if !earlier.is_some_and(|earlier| scripts_still_accept(earlier, &checked, whole_hash)) {
            let verifier = self.verifier.keep_stacks(false);
            let verify = |spends: &Spends<'_, R>| verifier.verify_block(spends, None);
            if let Some((_, refusal)) = self.first_rejected(slice::from_ref(&checked), verify)? {
                return Err(refusal.into());
            }
        }
        Ok(ValidTransaction {
            id: checked.spending.id(),
            whole_hash,
            gas: checked.gas,
            fee: checked.fee,
            read_unsigned: checked.read_unsigned.load(Ordering::Relaxed),
            changes: coins.into_changes(checked.spending.into_coins()),
        })
    }

    fn judge_block(
        &self,
        transactions: &[Transaction],
        verify: impl FnOnce(&Spends<'_, R>) -> Result<BlockVerdict, NodeFailure>,
    ) -> Result<ValidBlock, Stop> {
        // This bounds all that follows, so it comes before any coin is looked up.
        let gas = self.block_gas(transactions)?;

        let mut coins = Overlay::new(self.coins, transactions);
        let mut passed = Vec::with_capacity(transactions.len());
        let mut stop = None;
        for transaction in transactions {
            match check(transaction, self.chain, self.height, &mut coins, self.rules) {
                Ok(checked) => passed.push(checked),
                Err(cause) => {
                    stop = Some(cause);
                    break;
                }
            }
        }

        // Even after a stop, a script of an earlier transaction may be the first fault.
        if let Some((place, refusal)) = self.first_rejected(&passed, verify)? {
            return Err(in_block(refusal, place));
        }
        match stop {
            Some(Stop::Invalid(refusal)) => return Err(in_block(refusal, passed.len())),
            Some(failure) => return Err(failure),
            None => {}
        }

        let receipts: Vec<Receipt> = passed.iter().map(receipt).collect();
        let fees = receipts.iter().map(|receipt| receipt.fee);
        let taken = passed.into_iter().map(|one| one.spending.into_coins());
        Ok(ValidBlock {
            gas,
            fees: fees.fold(0, u64::saturating_add),
            transactions: receipts,
            changes: coins.into_changes(taken.flatten()),
        })
    }

    fn block_gas(&self, transactions: &[Transaction]) -> Result<u64, Refusal> {
        let mut gas_left = self.chain.max_block_gas;
        for transaction in transactions {
            match u64::try_from(transaction.body.gas(self.chain)) {
                Ok(gas) if gas <= gas_left => gas_left -= gas,
                _ => return Err(RefusalKind::TooMuchBlockGas.into()),
            }
        }
        Ok(self.chain.max_block_gas - gas_left)
    }

    /// Runs the scripts of all inputs in one call of `verify`. Gives the place of the first
    /// transaction with a script that rejects, and its refusal.
    fn first_rejected(
        &self,
        transactions: &[Checked<'_>],
        verify: impl FnOnce(&Spends<'_, R>) -> Result<BlockVerdict, NodeFailure>,
    ) -> Result<Option<(usize, Refusal)>, NodeFailure> {
        // For each spend, the places of its transaction and of its input.
        let mut places = Vec::with_capacity(transactions.len());
        for (place, checked) in transactions.iter().enumerate() {
            places.extend((0..checked.unlocks.len()).map(|input| (place, input)));
        }
        let spends: Vec<_> = places
            .iter()
            .map(|&(place, input)| self.spend(&transactions[place], input))
            .collect();

        match verify(&spends)? {
            BlockVerdict::Accepted(_) => Ok(None),
            BlockVerdict::Rejected { index, rejection } => {
                let (place, input) = places[index];
                let refusal = Refusal {
                    rejection: Some(rejection),
                    ..RefusalKind::Rejected.at_input(input)
                };
                Ok(Some((place, refusal)))
            }
            BlockVerdict::OverGasLimit { .. } => Err(NodeFailure::new(
                "the verifier applied a gas limit that it was not given",
            )),
        }
    }

    fn spend<'b>(
        &'b self,
        checked: &'b Checked<'_>,
        index: usize,
    ) -> Spend<'b, InputContext<'b, R>> {
        let Checked { spending, .. } = checked;
        let (unlock, policy) = (&checked.unlocks[index], checked.policies[index]);
        let read_unsigned = Some(&checked.read_unsigned);
        let context = InputContext::new(spending, index, self.height, self.rules, read_unsigned);
        Spend::new(&unlock.script, &unlock.witness, context, policy)
            .max_gas(spending.body().inputs[index].gas_limit)
    }
}

/// Whether the scripts would be asked and told just what they were when they gave `earlier`.
fn scripts_still_accept(
    earlier: &ValidTransaction,
    now: &Checked<'_>,
    whole_hash: [u8; 32],
) -> bool {
    // A coin's height may have changed, as when its own transaction was waiting too. No script
    // can see that.
    let looks_alike = |(then, now): (&Coin, &Coin)| -> bool {
        then.output == now.output && then.line == now.line
    };
    let (coins_then, coins_now) = (&earlier.changes.spent, now.spending.coins());

    !earlier.read_unsigned
        && earlier.whole_hash == whole_hash
        && earlier.gas == now.gas
        && coins_then.len() == coins_now.len()
        && coins_then.iter().zip(coins_now).all(looks_alike)
}

fn receipt(checked: &Checked<'_>) -> Receipt {
    Receipt {
        id: checked.spending.id(),
        gas: checked.gas,
        fee: checked.fee,
    }
}

fn in_block(refusal: Refusal, place: usize) -> Stop {
    Stop::Invalid(Refusal {
        transaction: Some(place),
        ..refusal
    })
}

fn verdict<T>(result: Result<T, Stop>) -> Result<Validity<T>, NodeFailure> {
    match result {
        Ok(valid) => Ok(Validity::Valid(valid)),
        Err(Stop::Invalid(refusal)) => Ok(Validity::Invalid(refusal)),
        Err(Stop::NoVerdict(failure)) => Err(failure),
    }
}

impl<C: ?Sized, R> Clone for Validator<'_, C, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: ?Sized, R> Copy for Validator<'_, C, R> {}

impl<C: ?Sized, R> fmt::Debug for Validator<'_, C, R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Validator")
            .field("chain", self.chain)
            .field("height", &self.height)
            .field("verifier", &self.verifier)
            .finish_non_exhaustive()
    }
}
