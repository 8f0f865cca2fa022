//! Where the validators listen. It is always on loopback.

use std::{
    net::{Ipv4Addr, SocketAddr, TcpListener},
    process,
};

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use crate::genesis::VALIDATORS;

const COUNT: u16 = 2 * VALIDATORS as u16;

#[derive(Clone, Copy, Debug, Args)]
pub struct Ports {
    /// The first of eight ports: four for the validators' HTTP APIs, then four for their peers
    #[arg(
        long = "port",
        value_name = "PORT",
        env = "TOLLSCRIPT_DEVNET_PORT",
        default_value_t = 7400
    )]
    #[arg(value_parser = value_parser!(u16).range(1..=i64::from(u16::MAX - COUNT)))]
    first: u16,
}

impl Ports {
    /// Ports that nothing listens on. They lie below those that the system gives to outgoing
    /// connections, one of which could otherwise take a validator's while it is down.
    pub fn free() -> Result<Self> {
        (0..1_000)
            .map(|attempt| (process::id().wrapping_add(attempt) % 1_000) as u16)
            .map(|slot| Self {
                first: 20_000 + slot * COUNT,
            })
            .find(|ports| ports.check_free().is_ok())
            .context("no ports are free")
    }

    pub fn check_free(self) -> Result<()> {
        for offset in 0..usize::from(COUNT) {
            let address = self.at(offset);
            TcpListener::bind(address)
                .with_context(|| format!("cannot listen on {address}; choose another --port"))?;
        }
        Ok(())
    }

    pub fn first(self) -> u16 {
        self.first
    }

    pub fn api(self, validator: usize) -> SocketAddr {
        self.at(validator)
    }

    pub fn peers(self, validator: usize) -> SocketAddr {
        self.at(VALIDATORS + validator)
    }

    fn at(self, offset: usize) -> SocketAddr {
        (Ipv4Addr::LOCALHOST, self.first + offset as u16).into()
    }
}
