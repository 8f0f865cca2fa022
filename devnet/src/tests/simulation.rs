//! Four validators on the engine's deterministic runtime and its simulated network.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use commonware_consensus::marshal::ancestry::Ancestry;
use commonware_cryptography::{Digested, Digestible, Signer, ed25519::PublicKey, sha256::Digest};
use commonware_p2p::simulated::{self, Link, Oracle};
use commonware_runtime::{Clock, Handle, Quota, Spawner, Supervisor, deterministic::Context};
use commonware_utils::{NZUsize, probability};
use tollscript::transaction::Transaction;

use super::{
    crashes::{Disk, recount},
    support::sealed,
};
use crate::{
    block::{Block, MAX_BLOCK_BYTES},
    engine::{self, Application, CHANNELS, MESSAGES_A_SECOND, Peers, Scheme, View},
    genesis::{CHAIN, VALIDATORS, validator_key},
    node::{Admission, Node, Status, store::Checkpoint},
};

pub const ALL: [usize; VALIDATORS] = [0, 1, 2, 3];
pub const GOOD: Link = Link {
    latency: Duration::from_millis(20),
    jitter: Duration::from_millis(5),
    success_rate: probability!(1.0),
};

/// Blocks' contents that a validator proposes in place of its own, and the blocks that it made.
#[derive(Default)]
pub struct Forgeries {
    pub to_propose: Vec<Vec<Transaction>>,
    pub proposed: Vec<Digest>,
}

#[derive(Clone)]
struct Proposer(Application, Arc<Mutex<Forgeries>>);

impl commonware_consensus::Application<Context> for Proposer {
    type SigningScheme = Scheme;
    type Context = View;
    type Block = Block;
    type Input = ();

    async fn propose(
        &mut self,
        context: (Context, View),
        ancestry: impl Ancestry<Block>,
        (): (),
    ) -> Option<Digested<Block>> {
        let Some(transactions) = self.1.lock().unwrap().to_propose.pop() else {
            return self.0.propose(context, ancestry, ()).await;
        };
        let parent = ancestry.peek()?;
        let block = Block::new(parent.digest(), parent.inner().number() + 1, transactions);
        self.1.lock().unwrap().proposed.push(block.digest());
        Some(sealed(block))
    }

    async fn verify(&mut self, context: (Context, View), ancestry: impl Ancestry<Block>) -> bool {
        self.0.verify(context, ancestry).await
    }
}

pub struct Validator {
    pub node: Arc<Node>,
    pub disk: Disk,
    pub forgeries: Arc<Mutex<Forgeries>>,
    task: Handle<()>,
}

pub struct Simulation {
    pub runtime: Context,
    pub validators: Vec<Validator>,
    oracle: Oracle<PublicKey, Context>,
    starts: usize,
}

fn key(index: usize) -> PublicKey {
    validator_key(index).public_key()
}

impl Simulation {
    pub async fn start(runtime: Context, disks: [Disk; VALIDATORS], link: Link) -> Self {
        let config = simulated::Config {
            max_size: MAX_BLOCK_BYTES,
            max_peers_per_set: NZUsize!(VALIDATORS),
            disconnect_on_block: true,
            tracked_peer_sets: NZUsize!(1),
        };
        let (network, oracle) =
            simulated::Network::new_with_peers(runtime.child("network"), config, ALL.map(key))
                .await;
        network.start();
        let mut simulation = Self {
            runtime,
            validators: Vec::new(),
            oracle,
            starts: 0,
        };
        simulation.connect(&ALL, &ALL, Some(link)).await;
        for (index, disk) in disks.into_iter().enumerate() {
            let validator = simulation.start_validator(index, disk).await;
            simulation.validators.push(validator);
        }
        simulation
    }

    async fn start_validator(&mut self, index: usize, disk: Disk) -> Validator {
        let control = self.oracle.control(key(index));
        let mut channels = Vec::new();
        for channel in 0..CHANNELS as u64 {
            let quota = Quota::per_second(MESSAGES_A_SECOND);
            channels.push(control.register(channel, quota).await.unwrap());
        }
        let peers = Peers {
            provider: self.oracle.manager(),
            blocker: control,
            channels: channels.try_into().ok().unwrap(),
        };
        let node = Arc::new(Node::new(disk.open()));
        let forgeries = Arc::<Mutex<Forgeries>>::default();
        let proposer = Proposer(Application(node.clone()), forgeries.clone());
        self.starts += 1;
        let runtime = self.runtime.child("validator");
        let task = runtime.with_attribute("start", self.starts).spawn({
            let node = node.clone();
            move |runtime| async move {
                let ending = engine::run(runtime, index, node, proposer, peers).await;
                panic!("validator {index} ended: {ending:?}");
            }
        });
        Validator {
            node,
            disk,
            forgeries,
            task,
        }
    }

    /// Sets the links between two groups, both ways.
    pub async fn connect(&self, these: &[usize], those: &[usize], link: Option<Link>) {
        for &one in these {
            for &other in those.iter().filter(|other| **other != one) {
                for (from, to) in [(one, other), (other, one)] {
                    let _ = self.oracle.remove_link(key(from), key(to)).await;
                    if let Some(link) = link.clone() {
                        self.oracle
                            .add_link(key(from), key(to), link)
                            .await
                            .unwrap();
                    }
                }
            }
        }
    }

    /// Stops a validator wherever it is, and after `pause` starts it on what it had synced.
    pub async fn crash(&mut self, index: usize, pause: Duration) {
        let disk = self.validators[index].disk.remains(false);
        self.validators[index].task.abort();
        self.runtime.sleep(pause).await;
        self.validators[index] = self.start_validator(index, disk).await;
    }

    pub fn tip(&self, index: usize) -> Checkpoint {
        self.validators[index]
            .node
            .snapshot()
            .unwrap()
            .tip()
            .unwrap()
    }

    pub fn at(&self, index: usize, height: u32) -> Option<Checkpoint> {
        self.validators[index]
            .node
            .snapshot()
            .unwrap()
            .at(height)
            .unwrap()
    }

    pub fn submit(&self, index: usize, transaction: &Transaction) {
        let admission = self.validators[index].node.submit(&transaction.encode());
        assert_eq!(
            admission.unwrap(),
            Admission::Pending(transaction.id(&CHAIN))
        );
    }

    pub fn status(&self, index: usize, transaction: &Transaction) -> Status {
        self.validators[index]
            .node
            .status(&transaction.id(&CHAIN))
            .unwrap()
    }

    pub fn all_applied(&self, transaction: &Transaction) -> bool {
        ALL.iter()
            .all(|index| matches!(self.status(*index, transaction), Status::Applied { .. }))
    }

    /// The runtime's time limit fails a test in which this never holds.
    pub async fn until(&self, holds: impl Fn() -> bool) {
        while !holds() {
            self.runtime.sleep(Duration::from_millis(100)).await;
        }
    }

    /// Waits until all have gone beyond the highest tip, and compares every height up to there.
    pub async fn assert_one_state(&self) {
        let top = ALL
            .map(|index| self.tip(index).height)
            .into_iter()
            .max()
            .unwrap()
            + 1;
        self.until(|| ALL.iter().all(|index| self.tip(*index).height >= top))
            .await;
        for index in ALL {
            assert_eq!(self.tip(index).state, recount(&self.validators[index].node));
            for height in 0..=top {
                assert_eq!(self.at(index, height), self.at(0, height));
            }
        }
    }
}
