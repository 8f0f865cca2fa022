//! Asking one validator over HTTP.

use std::{
    net::SocketAddr,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use serde::de::DeserializeOwned;
use tollscript::transaction::{Address, CoinFile, Transaction};
use ureq::{
    Agent, Body,
    http::{Response, StatusCode},
};

use crate::{
    answers::{COINS_A_PAGE, ChainState, Id, MempoolSize, Problem, Progress, Submitted},
    genesis::CHAIN,
};

const PATIENCE: Duration = Duration::from_secs(30);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// A refusal by the validator is an error that downcasts to [`Problem`].
#[derive(Clone)]
pub struct Client {
    agent: Agent,
    address: SocketAddr,
}

impl Client {
    pub fn new(address: SocketAddr) -> Self {
        // Nothing may lead a request away from loopback.
        let config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_global(Some(PATIENCE));
        Self {
            agent: config.build().into(),
            address,
        }
    }

    pub fn tip(&self) -> Result<ChainState> {
        self.get("/state")
    }

    /// Waits until the validator has reached `height`.
    pub fn state_at(&self, height: u32) -> Result<ChainState> {
        wait_for(&format!("height {height}"), || {
            Ok((self.tip()?.height >= height).then_some(()))
        })?;
        self.get(&format!("/state?height={height}"))
    }

    /// How many transactions wait in its mempool.
    pub fn pending(&self) -> Result<usize> {
        Ok(self.get::<MempoolSize>("/mempool")?.transactions)
    }

    /// All the coins of an address, with the height of the next block.
    pub fn coins(&self, address: Address) -> Result<CoinFile> {
        let path = format!("/addresses/{}/coins", address.to_text(&CHAIN));
        let mut all: CoinFile = self.get(&path)?;
        let mut last_page = all.coins.len();
        while last_page == COINS_A_PAGE
            && let Some(last) = all.coins.last()
        {
            let page: CoinFile = self.get(&format!("{path}?after={}", Id(last.id)))?;
            last_page = page.coins.len();
            all.height = page.height;
            all.coins.extend(page.coins);
        }
        Ok(all)
    }

    /// Submits a transaction, and waits until it is final. Gives its id and its height.
    pub fn confirm(&self, transaction: &Transaction) -> Result<(Id, u32)> {
        let id = self.submit(transaction)?;
        Ok((id, self.applied(id)?))
    }

    pub fn submit(&self, transaction: &Transaction) -> Result<Id> {
        let (url, body) = (self.url("/transactions"), hex::encode(transaction.encode()));
        let submitted: Submitted = self.ask(|| self.agent.post(&url).send(&body))?;
        Ok(submitted.id)
    }

    pub fn progress(&self, id: Id) -> Result<Progress> {
        self.get(&format!("/transactions/{id}"))
    }

    /// Waits until the transaction is in a final block, and gives the height of that.
    pub fn applied(&self, id: Id) -> Result<u32> {
        wait_for(&format!("a block with {id}"), || {
            Ok(match self.progress(id)? {
                Progress::Applied { height } => Some(height),
                Progress::Unknown | Progress::Pending => None,
                Progress::Dropped { reason } => bail!(Problem {
                    message: format!("{reason}: it was dropped from the mempool"),
                    error: reason,
                }),
            })
        })
    }

    fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        self.ask(|| self.agent.get(self.url(path)).call())
    }

    /// Sends a request, and again for as long as it meets the rate limit.
    fn ask<T: DeserializeOwned>(
        &self,
        send: impl Fn() -> Result<Response<Body>, ureq::Error>,
    ) -> Result<T> {
        wait_for("the validator's rate limit", || match send() {
            Ok(response) if response.status() == StatusCode::TOO_MANY_REQUESTS => Ok(None),
            sent => self.read(sent).map(Some),
        })
    }

    fn read<T: DeserializeOwned>(&self, sent: Result<Response<Body>, ureq::Error>) -> Result<T> {
        let address = self.address;
        let mut response = sent.with_context(|| {
            format!("no validator answers at {address}; start one with `tollscript-devnet up`")
        })?;
        let body = response.body_mut().read_to_vec()?;
        let foreign = || format!("what answers at {address} is no validator");
        if !response.status().is_success() {
            bail!(serde_json::from_slice::<Problem>(&body).with_context(foreign)?);
        }
        serde_json::from_slice(&body).with_context(foreign)
    }
}

/// Asks again until there is an answer.
pub fn wait_for<T>(what: &str, mut ask: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(answer) = ask()? {
            return Ok(answer);
        }
        thread::sleep(POLL_INTERVAL);
    }
    bail!("waited {} s for {what}", PATIENCE.as_secs())
}
