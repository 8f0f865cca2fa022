//! Passing transactions on, so that whoever leads next has them.

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use bytes::Bytes;
use commonware_codec::{Decode, Encode};
use commonware_p2p::{Receiver, Recipients, Sender};

use super::application::{Runtime, blocking};
use crate::node::Node;

/// Transactions go in batches, as a message costs more than a check of a signature.
const INTERVAL: Duration = Duration::from_millis(25);
const BATCH_COUNT: usize = 1_000;
const BATCH_BYTES: usize = 1 << 20;

/// Sends each admitted transaction once. One that no peer takes waits until this validator leads.
pub async fn send(runtime: impl Runtime, node: Arc<Node>, mut peers: impl Sender) -> Result<()> {
    loop {
        runtime.sleep(INTERVAL).await;
        let node = Arc::clone(&node);
        let take = move || Ok(node.take_unsent(BATCH_COUNT, BATCH_BYTES));
        let batch = blocking(&runtime, take).await?;
        if !batch.is_empty() {
            peers.send(Recipients::All, batch.encode(), false);
        }
    }
}

pub async fn receive(
    runtime: impl Runtime,
    node: Arc<Node>,
    mut peers: impl Receiver,
) -> Result<()> {
    while let Ok((peer, message)) = peers.recv().await {
        let limits = ((..=BATCH_COUNT).into(), (..).into());
        let Ok(batch) = Vec::<Bytes>::decode_cfg(message, &limits) else {
            tracing::warn!(%peer, "a peer's transactions do not decode");
            continue;
        };
        let node = Arc::clone(&node);
        blocking(&runtime, move || {
            for transaction in batch {
                // A refusal is no fault of the peer, whose tip may differ from ours.
                node.submit(&transaction)?;
            }
            Ok(())
        })
        .await?;
    }
    Ok(())
}
