//! Starting the engine's parts, on any runtime and network.

use std::{
    num::{NonZeroU32, NonZeroUsize},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, bail};
use commonware_actor::Feedback;
use commonware_broadcast::buffered;
use commonware_consensus::{
    CertifiableAutomaton, Relay, Reporter,
    marshal::{
        self, Update,
        core::{Actor, Mailbox},
        resolver::p2p as backfill,
        standard::{Inline, Standard},
    },
    simplex::{self, ForwardPolicy, SkipBudget, SkipPolicy, elector::RoundRobin, types::Activity},
    types::{Epoch, FixedEpocher, ViewDelta},
};
use commonware_cryptography::{
    Digested, Digestible, Sha256, Signer,
    certificate::{ConstantProvider, Verifier as _},
    ed25519::PublicKey,
    sha256::Digest,
};
use commonware_p2p::{Blocker, Provider, Receiver, Sender};
use commonware_parallel::Sequential;
use commonware_runtime::{Handle, buffer::paged::CacheRef};
use commonware_storage::archive::prunable::Archive;
use commonware_utils::{Acknowledgement, NZDuration, NZU32, NZU64, NZUsize, ordered::Set};
use futures::{FutureExt, StreamExt, channel::mpsc, future::select_all};

use super::{
    application::{Runtime, Scheme, View, blocking},
    relay,
    storage::{self, BUFFER_BYTES},
};
use crate::{
    block::Block,
    genesis::{VALIDATORS, validator_key},
    node::Node,
};

/// Keeps this network's votes and handshakes from being good on another.
pub const NAMESPACE: &[u8] = b"tollscript devnet";
/// Votes, certificates, missed certificates, blocks, missed blocks and transactions.
pub const CHANNELS: usize = 6;
/// From one peer, on one channel.
pub const MESSAGES_A_SECOND: NonZeroU32 = NZU32!(256);

const MAILBOX_SIZE: NonZeroUsize = NZUsize!(1_024);
const RETAINED_VIEWS: ViewDelta = ViewDelta::new(32);
const FETCH_TIMEOUT: Duration = Duration::from_secs(2);
const FETCH_RETRY: Duration = Duration::from_millis(100);

/// A validator's way to the others.
pub struct Peers<P, B, S, R> {
    pub provider: P,
    pub blocker: B,
    pub channels: [(S, R); CHANNELS],
}

/// Runs validator `index` until a part of it fails. `application` speaks for `node`.
pub async fn run<E, A, P, B, S, R>(
    runtime: E,
    index: usize,
    node: Arc<Node>,
    application: A,
    peers: Peers<P, B, S, R>,
) -> Result<()>
where
    E: Runtime,
    A: commonware_consensus::Application<
            E,
            SigningScheme = Scheme,
            Context = View,
            Block = Block,
            Input = (),
        >,
    P: Provider<PublicKey = PublicKey>,
    B: Blocker<PublicKey = PublicKey>,
    S: Sender<PublicKey = PublicKey>,
    R: Receiver<PublicKey = PublicKey>,
{
    let [
        votes,
        certificates,
        missed_certificates,
        blocks,
        missed_blocks,
        transactions,
    ] = peers.channels;
    let validators = Set::from_iter_dedup((0..VALIDATORS).map(|i| validator_key(i).public_key()));
    let scheme = Scheme::signer(NAMESPACE, validators, validator_key(index));
    let setup = Setup {
        runtime: &runtime,
        index,
        scheme: scheme.context("there is no such validator")?,
        pages: storage::page_cache(),
        provider: peers.provider,
        blocker: peers.blocker,
    };

    let (finalised, to_apply) = mpsc::unbounded();
    let (marshal, marshal_task) = setup
        .start_marshal(Finalised(finalised), blocks, missed_blocks)
        .await?;
    // Inline asks the application before it votes, where marshal's other wrapper votes first.
    let voter = Inline::new(runtime.child("voter"), application, marshal, one_epoch());
    let consensus = simplex::Engine::new(runtime.child("simplex"), setup.simplex(voter));
    let consensus_task = consensus.start(votes, certificates, missed_certificates);

    let (to_peers, from_peers) = transactions;
    let parts = [
        until_stopped("simplex", consensus_task).boxed(),
        until_stopped("marshal", marshal_task).boxed(),
        relay::send(runtime.child("send"), Arc::clone(&node), to_peers).boxed(),
        relay::receive(runtime.child("receive"), Arc::clone(&node), from_peers).boxed(),
        apply_blocks(runtime.child("apply"), node, to_apply).boxed(),
    ];
    select_all(parts).await.0
}

async fn until_stopped(name: &str, task: Handle<()>) -> Result<()> {
    task.await?;
    bail!("{name} has stopped")
}

/// The validators never change.
fn one_epoch() -> FixedEpocher {
    FixedEpocher::new(NZU64!(1 << 32))
}

/// Queues what marshal reports. `max_pending_acks` bounds the queue.
#[derive(Clone)]
struct Finalised(mpsc::UnboundedSender<Update<Block>>);

impl Reporter for Finalised {
    type Activity = Update<Block>;

    fn report(&mut self, update: Update<Block>) -> Feedback {
        if matches!(update, Update::Block(..)) && self.0.unbounded_send(update).is_err() {
            return Feedback::Closed;
        }
        Feedback::Ok
    }
}

async fn apply_blocks(
    runtime: impl Runtime,
    node: Arc<Node>,
    mut updates: mpsc::UnboundedReceiver<Update<Block>>,
) -> Result<()> {
    while let Some(Update::Block(block, acknowledgement)) = updates.next().await {
        let node = Arc::clone(&node);
        blocking(&runtime, move || node.apply(&block)).await?;
        // Only once it is on disk: marshal brings an unacknowledged block again after a crash.
        acknowledgement.acknowledge();
    }
    bail!("no more blocks come")
}

/// What the parts' configurations share.
struct Setup<'a, E, P, B> {
    runtime: &'a E,
    index: usize,
    scheme: Scheme,
    pages: CacheRef,
    provider: P,
    blocker: B,
}

impl<E, P, B> Setup<'_, E, P, B>
where
    E: Runtime,
    P: Provider<PublicKey = PublicKey>,
    B: Blocker<PublicKey = PublicKey>,
{
    /// In a simulation the validators share one disk.
    fn partition(&self, name: &str) -> String {
        format!("validator-{}-{name}", self.index)
    }

    async fn start_marshal<S, R>(
        &self,
        finalised: Finalised,
        blocks: (S, R),
        missed_blocks: (S, R),
    ) -> Result<(Mailbox<Scheme, Standard<Block>>, Handle<()>)>
    where
        S: Sender<PublicKey = PublicKey>,
        R: Receiver<PublicKey = PublicKey>,
    {
        let codec = self.scheme.certificate_codec_config();
        let config = storage::archive(self.partition("certificates"), &self.pages, codec);
        let certificates = Archive::init(self.runtime.child("certificates"), config).await?;
        let config = storage::archive(self.partition("blocks"), &self.pages, ());
        let archive = Archive::init(self.runtime.child("blocks"), config).await?;
        let genesis = Digested::precomputed(Block::genesis(), Block::genesis().digest());
        let config = marshal::Config {
            provider: ConstantProvider::new(self.scheme.clone()),
            epocher: one_epoch(),
            start: marshal::Start::Genesis(genesis),
            partition_prefix: self.partition("marshal"),
            mailbox_size: MAILBOX_SIZE,
            view_retention: RETAINED_VIEWS,
            prunable_items_per_section: NZU64!(64),
            page_cache: self.pages.clone(),
            replay_buffer: BUFFER_BYTES,
            key_write_buffer: BUFFER_BYTES,
            value_write_buffer: BUFFER_BYTES,
            block_codec_config: (),
            max_repair: NZUsize!(32),
            max_pending_acks: NZUsize!(8),
            strategy: Sequential,
        };
        let runtime = self.runtime.child("marshal");
        let (actor, mailbox, _) = Actor::init(runtime, certificates, archive, config).await;

        let public_key = validator_key(self.index).public_key();
        let config = buffered::Config {
            public_key: public_key.clone(),
            mailbox_size: MAILBOX_SIZE,
            deque_size: 4,
            priority: false,
            codec_config: (),
            peer_provider: self.provider.clone(),
            strategy: Sequential,
        };
        let (broadcast, buffer) = buffered::Engine::new(self.runtime.child("broadcast"), config);
        broadcast.start(blocks);

        let config = backfill::Config {
            public_key,
            peer_provider: self.provider.clone(),
            blocker: self.blocker.clone(),
            mailbox_size: MAILBOX_SIZE,
            fetch_timeout: NZDuration!(FETCH_TIMEOUT),
            fetch_retry_delay: FETCH_RETRY,
            priority_requests: false,
            priority_responses: false,
        };
        let backfill = backfill::init(self.runtime.child("backfill"), config, missed_blocks);
        Ok((mailbox, actor.start(finalised, buffer, backfill)))
    }

    fn simplex<V>(
        &self,
        voter: V,
    ) -> simplex::Config<Scheme, RoundRobin<Sha256>, B, Digest, V, V, V, Sequential>
    where
        V: CertifiableAutomaton<Context = View>
            + Relay
            + Reporter<Activity = Activity<Scheme, Digest>>,
    {
        simplex::Config {
            scheme: self.scheme.clone(),
            elector: RoundRobin::default(),
            blocker: self.blocker.clone(),
            automaton: voter.clone(),
            relay: voter.clone(),
            reporter: voter,
            track_historical_votes: false,
            strategy: Sequential,
            partition: self.partition("simplex"),
            mailbox_size: MAILBOX_SIZE,
            epoch: Epoch::zero(),
            floor: simplex::Floor::Genesis(Block::genesis().digest()),
            replay_buffer: BUFFER_BYTES,
            write_buffer: BUFFER_BYTES,
            page_cache: self.pages.clone(),
            leader_timeout: Duration::from_millis(1_000),
            certification_timeout: Duration::from_millis(2_000),
            timeout_retry: Duration::from_millis(1_000),
            view_retention: RETAINED_VIEWS,
            skip: SkipPolicy::Enabled {
                timeout: Duration::from_millis(2_500),
                budget: SkipBudget::Participants,
            },
            fetch_timeout: NZDuration!(FETCH_TIMEOUT),
            fetch_retry_delay: FETCH_RETRY,
            forward: ForwardPolicy::SilentLeader,
        }
    }
}
