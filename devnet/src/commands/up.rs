//! A network that runs until it is told to stop.

use std::{
    num::NonZeroU32,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use anyhow::Result;
use clap::Args;
use signal_hook::consts::TERM_SIGNALS;

use crate::{
    answers::Id,
    genesis::{CHAIN, TEST_KEYS, VALIDATORS},
    ports::Ports,
    processes::Network,
};

/// Start four validators and a faucet, until Ctrl-C. One that is killed is started again
#[derive(Debug, Args)]
pub struct Flags {
    /// Keep the chain in this folder, and go on from what is there
    #[arg(long, value_name = "FOLDER")]
    data: Option<PathBuf>,
    #[command(flatten)]
    ports: Ports,
    /// The most HTTP requests a second, for each validator
    #[arg(long, default_value = "500")]
    rate: NonZeroU32,
}

pub fn run(flags: Flags) -> Result<()> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in TERM_SIGNALS {
        signal_hook::flag::register(*signal, Arc::clone(&stop))?;
    }
    println!("{TEST_KEYS}");
    let mut network = Network::start(flags.data.as_deref(), flags.ports, flags.rate)?;
    let announce = |network: &Network, index: usize| {
        let (address, process) = (flags.ports.api(index), network.process_id(index));
        println!("validator {index}  http://{address}  process {process}");
    };
    println!("chain        {}", Id(CHAIN.id));
    println!("files        {:?}", network.folder());
    for index in 0..VALIDATORS {
        announce(&network, index);
    }
    println!("Ready. `tollscript-devnet fund ADDRESS` pays from the faucet, and Ctrl-C stops.");

    while !stop.load(Ordering::Relaxed) {
        for index in 0..VALIDATORS {
            if network.was_killed(index)? {
                println!("restarting validator {index}, which was killed");
                network.restart(index)?;
                announce(&network, index);
            }
        }
        thread::sleep(Duration::from_millis(100));
    }
    drop(network);
    println!("Stopped.");
    Ok(())
}
