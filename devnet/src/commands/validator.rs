//! One validator's process.

use std::{io, num::NonZeroU32, path::PathBuf, process, sync::Arc, thread, time::Duration};

use anyhow::{Context, Result};
use clap::{Args, builder::RangedU64ValueParser};
use commonware_cryptography::{ChaCha20Poly1305, Signer};
use commonware_p2p::{Address, AddressableManager, authenticated::lookup};
use commonware_runtime::{Quota, Runner, Supervisor, tokio as runtime};
use commonware_stream::{
    cups::{self, Cups},
    sake::{self, Sake},
};
use commonware_utils::{NZUsize, ordered::Map};
use futures::{FutureExt, channel::oneshot, future::select_all};
use tokio::net::TcpListener;

use crate::{
    api,
    block::MAX_BLOCK_BYTES,
    engine::{self, Application, MESSAGES_A_SECOND, NAMESPACE, Peers},
    genesis::{TEST_KEYS, VALIDATORS, validator_key},
    node::{Node, store::Store},
    ports::Ports,
};

/// The name of the threads on which tollscript runs.
pub const VALIDATION_THREADS: &str = "validation";

/// Run one validator until its standard input closes
#[derive(Debug, Args)]
pub struct Flags {
    /// Which one, from 0 to 3
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..VALIDATORS as u64))]
    index: usize,
    /// A folder for its coins and blocks
    data: PathBuf,
    #[command(flatten)]
    ports: Ports,
    /// The most HTTP requests a second
    #[arg(long)]
    rate: NonZeroU32,
}

pub fn run(flags: Flags) -> Result<()> {
    // State may be half changed after a panic, and a restart is always safe.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        process::exit(101);
    }));
    tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_ansi(false)
        .with_max_level(tracing::Level::WARN)
        .init();
    eprintln!("{TEST_KEYS}");
    rayon::ThreadPoolBuilder::new()
        .thread_name(|_| VALIDATION_THREADS.into())
        .build_global()?;

    let node = Arc::new(Node::new(Store::open(&flags.data.join("coins.redb"))?));
    let config = runtime::Config::new()
        .with_storage_directory(flags.data.join("engine"))
        .with_tcp_nodelay(Some(true));
    runtime::Runner::new(config).start(|runtime| serve(runtime, node, flags))
}

async fn serve(runtime: runtime::Context, node: Arc<Node>, flags: Flags) -> Result<()> {
    let Flags { index, ports, .. } = flags;
    let listener = TcpListener::bind(ports.api(index))
        .await
        .with_context(|| format!("cannot listen on {}", ports.api(index)))?;
    let http = axum::serve(listener, api::router(Arc::clone(&node), flags.rate));

    let handshake = Sake {
        signer: validator_key(index),
        synchrony_bound: Duration::from_secs(5),
        max_handshake_age: Duration::from_secs(10),
        version: sake::Version::V1,
    };
    let config = lookup::Config::local(
        Cups::<_, ChaCha20Poly1305>::new(handshake, cups::Version::V1),
        NAMESPACE,
        ports.peers(index),
        NZUsize!(VALIDATORS),
        MAX_BLOCK_BYTES,
        NZUsize!(1_024),
    );
    let (mut network, mut oracle) = lookup::Network::new(runtime.child("network"), config);
    let addresses = (0..VALIDATORS).map(|peer| {
        let address = Address::from(ports.peers(peer));
        (validator_key(peer).public_key(), address)
    });
    oracle.track(0, Map::from_iter_dedup(addresses));
    let quota = Quota::per_second(MESSAGES_A_SECOND);
    let peers = Peers {
        channels: std::array::from_fn(|channel| network.register(channel as u64, quota)),
        provider: oracle.clone(),
        blocker: oracle,
    };
    let network = network.start();

    let application = Application(Arc::clone(&node));
    let parts = [
        engine::run(runtime.child("engine"), index, node, application, peers).boxed(),
        async { network.await.context("the network has failed") }.boxed(),
        async { http.await.context("the HTTP server has failed") }.boxed(),
        end_of_input().boxed(),
    ];
    select_all(parts).await.0
}

async fn end_of_input() -> Result<()> {
    let (tell, ended) = oneshot::channel();
    thread::spawn(move || tell.send(io::copy(&mut io::stdin(), &mut io::sink())));
    ended.await??;
    Ok(())
}
