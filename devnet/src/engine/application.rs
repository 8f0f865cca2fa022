//! The engine's two questions: what to propose, and whether to vote for a block.

use std::{future::pending, sync::Arc, time::Duration};

use anyhow::{Context as _, Result, bail, ensure};
use commonware_consensus::{Block as _, marshal::ancestry::Ancestry, simplex};
use commonware_cryptography::{Digested, Digestible, ed25519::PublicKey, sha256::Digest};
use commonware_runtime::{Clock, Metrics, Spawner, Storage};
use futures::StreamExt;
use rand::CryptoRng;

use crate::{
    block::Block,
    node::{Branch, Node},
};

/// A leader waits this long, so that heights pass at a pace that time locks can be tried at.
const BLOCK_INTERVAL: Duration = Duration::from_millis(200);

pub type Scheme = simplex::scheme::ed25519::Scheme;
/// The round, its leader and the parent block.
pub type View = simplex::types::Context<Digest, PublicKey>;

/// Tokio in a validator, and a simulation in the tests.
pub trait Runtime: Spawner + Clock + Metrics + Storage + CryptoRng {}

impl<E: Spawner + Clock + Metrics + Storage + CryptoRng> Runtime for E {}

/// Runs work that holds a thread where it cannot delay the votes.
pub(super) async fn blocking<T: Send + 'static>(
    runtime: &impl Spawner,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let task = runtime.child("blocking").shared(true);
    task.spawn(|_| async move { work() }).await?
}

#[derive(Clone)]
pub struct Application(pub Arc<Node>);

impl Application {
    /// The coins after the block `parent`, which is the first of `ancestry`.
    async fn branch(
        &self,
        runtime: &impl Runtime,
        parent: Digest,
        mut ancestry: impl Ancestry<Block>,
    ) -> Result<Branch> {
        let finalised = self.0.snapshot()?;
        let tip = finalised.tip()?;
        let (mut ancestors, mut next) = (Vec::new(), parent);
        while next != tip.block {
            let block = ancestry.next().await.context("an ancestor is missing")?;
            ensure!(
                block.inner().number() > tip.height,
                "the chain has moved on"
            );
            next = block.parent();
            ancestors.push(block);
        }
        ancestors.reverse();
        let node = Arc::clone(&self.0);
        blocking(runtime, move || node.branch(finalised, &ancestors)).await
    }

    async fn build(
        &self,
        runtime: &impl Runtime,
        ancestry: impl Ancestry<Block>,
    ) -> Result<Digested<Block>> {
        let parent = ancestry.peek().context("the parent is missing")?;
        let height = parent.inner().number().checked_add(1);
        let (parent, height) = (parent.digest(), height.context("no height is left")?);
        let branch = self.branch(runtime, parent, ancestry).await?;
        let node = Arc::clone(&self.0);
        blocking(runtime, move || {
            let block = Block::new(parent, height, node.select(&branch, height)?);
            let digest = block.digest();
            let block = Digested::precomputed(block, digest);
            // To propose a block is to vote for it.
            if node.validate(&branch, &block)?.is_none() {
                bail!("the mempool gave an invalid block");
            }
            Ok(block)
        })
        .await
    }

    async fn is_valid(
        &self,
        runtime: &impl Runtime,
        mut ancestry: impl Ancestry<Block>,
    ) -> Result<bool> {
        // The engine has checked its parent and its height.
        let block = ancestry.next().await.context("the block is missing")?;
        let branch = self.branch(runtime, block.parent(), ancestry).await?;
        let node = Arc::clone(&self.0);
        blocking(runtime, move || {
            Ok(node.validate(&branch, &block)?.is_some())
        })
        .await
    }
}

impl<E: Runtime> commonware_consensus::Application<E> for Application {
    type SigningScheme = Scheme;
    type Context = View;
    type Block = Block;
    type Input = ();

    async fn propose(
        &mut self,
        (runtime, _): (E, View),
        ancestry: impl Ancestry<Block>,
        (): (),
    ) -> Option<Digested<Block>> {
        runtime.sleep(BLOCK_INTERVAL).await;
        match self.build(&runtime, ancestry).await {
            Ok(block) => Some(block),
            Err(cause) => {
                tracing::warn!("proposing nothing: {cause:#}");
                None
            }
        }
    }

    async fn verify(&mut self, (runtime, _): (E, View), ancestry: impl Ancestry<Block>) -> bool {
        match self.is_valid(&runtime, ancestry).await {
            Ok(is_valid) => is_valid,
            Err(cause) => {
                // Our own failure says nothing of the block. To abstain is never to answer.
                tracing::warn!("abstaining: {cause:#}");
                pending().await
            }
        }
    }
}
