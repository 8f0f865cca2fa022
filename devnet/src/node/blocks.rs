//! Building, validating and applying blocks. An `Err` is this node's own failure, and no verdict.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use commonware_consensus::Block as _;
use commonware_cryptography::{Digested, Digestible};
use tollscript::transaction::{Transaction, ValidBlock, Validity};

use super::{
    branch::Branch,
    state::{Node, on_validation_threads},
    store::Snapshot,
};
use crate::{block::Block, genesis::CHAIN};

impl Node {
    /// What a block does after `branch`, which ends at its parent; `None` if it is invalid.
    pub fn validate(
        &self,
        branch: &Branch,
        block: &Digested<Block>,
    ) -> Result<Option<Arc<ValidBlock>>> {
        let (height, transactions) = (block.inner().number(), block.inner().transactions());
        let key = (height, block.digest());
        if let Some(valid) = self.validated().get(&key) {
            return Ok(Some(Arc::clone(valid)));
        }
        let validate = || {
            self.validator(branch, height)
                .par_validate_block(transactions)
        };
        match on_validation_threads(validate)? {
            Validity::Valid(valid) => {
                let valid = Arc::new(valid);
                self.validated().insert(key, Arc::clone(&valid));
                Ok(Some(valid))
            }
            Validity::Invalid(why) => {
                tracing::warn!(height, %why, "a block is invalid");
                Ok(None)
            }
        }
    }

    /// The coins after `ancestors`, which follow the tip of `finalised`, oldest first.
    pub fn branch(&self, finalised: Snapshot, ancestors: &[Digested<Block>]) -> Result<Branch> {
        let mut branch = Branch::new(finalised);
        for block in ancestors {
            let valid = self.validate(&branch, block)?;
            branch.apply(
                &valid
                    .context("a quorum voted for an invalid block")?
                    .changes,
            );
        }
        Ok(branch)
    }

    /// The waiting transactions that pay best, as many as a block after `branch` can hold.
    pub fn select(&self, branch: &Branch, height: u32) -> Result<Vec<Transaction>> {
        let waiting: Vec<_> = self.mempool().best_first().cloned().collect();
        on_validation_threads(|| {
            let validator = self.validator(branch, height);
            let (mut selected, mut gas_left) = (Vec::new(), CHAIN.max_block_gas);
            for entry in waiting {
                if entry.valid.gas > gas_left {
                    continue;
                }
                // The mempool follows the tip. Further on, a coin may be spent or a time be past.
                let validity = validator.revalidate(&entry.transaction, &entry.valid)?;
                if matches!(validity, Validity::Valid(_)) {
                    gas_left -= entry.valid.gas;
                    selected.push(entry.transaction.clone());
                }
            }
            Ok(selected)
        })
    }

    /// Stores a finalised block. After a restart the engine may bring one again.
    pub fn apply(&self, block: &Digested<Block>) -> Result<()> {
        let height = block.inner().number();
        let finalised = self.snapshot()?;
        if let Some(stored) = finalised.at(height)? {
            ensure!(
                stored.block == block.digest(),
                "two final blocks at {height}"
            );
            return Ok(());
        }
        let tip = finalised.tip()?;
        ensure!(
            block.parent() == tip.block,
            "block {height} is not on the tip"
        );
        // A validator that was away has not seen it, and takes no quorum's word for it.
        let Some(valid) = self.validate(&Branch::new(finalised), block)? else {
            bail!("the final block at {height} is invalid");
        };
        self.store().apply(height, block.digest(), &valid)?;
        self.validated().retain(|(other, _), _| *other > height);
        self.update_mempool(&valid)
    }
}
