//! The four validators as child processes.

use std::{
    env,
    fs::{self, File},
    num::NonZeroU32,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Stdio},
};

use anyhow::{Context, Result, bail};
use tempfile::TempDir;
use tollscript::lang::printable;

use crate::{
    client::{Client, wait_for},
    genesis::VALIDATORS,
    ports::Ports,
};

/// Each validator ends when its standard input closes. So none outlives this process, even if
/// that is killed. Dropping this stops them, and waits.
pub struct Network {
    children: Vec<Child>,
    ports: Ports,
    requests_a_second: NonZeroU32,
    folder: PathBuf,
    /// Removed after the validators have ended.
    _temporary: Option<TempDir>,
}

impl Network {
    /// Starts the validators, and waits until each has applied a block. Without a folder, the
    /// chain is new and is not kept.
    pub fn start(folder: Option<&Path>, ports: Ports, rate: NonZeroU32) -> Result<Self> {
        ports.check_free()?;
        let (folder, temporary) = match folder {
            Some(folder) => (folder.to_owned(), None),
            None => {
                let temporary = TempDir::with_prefix("tollscript-devnet-")?;
                (temporary.path().to_owned(), Some(temporary))
            }
        };
        let mut network = Self {
            children: Vec::new(),
            ports,
            requests_a_second: rate,
            folder,
            _temporary: temporary,
        };
        for index in 0..VALIDATORS {
            let child = network.spawn(index)?;
            network.children.push(child);
        }
        for index in 0..VALIDATORS {
            network.wait_until_up(index)?;
        }
        Ok(network)
    }

    pub fn client(&self, index: usize) -> Client {
        Client::new(self.ports.api(index))
    }

    pub fn process_id(&self, index: usize) -> u32 {
        self.children[index].id()
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Ends a validator at once, as a crash would.
    pub fn kill(&mut self, index: usize) -> Result<()> {
        self.children[index].kill()?;
        self.children[index].wait()?;
        Ok(())
    }

    /// Starts a validator that has ended again, on the files that it left.
    pub fn restart(&mut self, index: usize) -> Result<()> {
        self.children[index] = self.spawn(index)?;
        self.wait_until_up(index)
    }

    /// Whether a signal has ended the validator. That it ended by itself is an error.
    pub fn was_killed(&mut self, index: usize) -> Result<bool> {
        match self.children[index].try_wait()? {
            Some(status) if status.code().is_some() => bail!(self.last_words(index, status)),
            ended => Ok(ended.is_some()),
        }
    }

    fn last_words(&self, index: usize, status: ExitStatus) -> String {
        let log = fs::read_to_string(self.log(index)).unwrap_or_default();
        let mut lines: Vec<_> = log.lines().rev().take(5).map(printable).collect();
        lines.reverse();
        format!("validator {index} ended, {status}:\n{}", lines.join("\n"))
    }

    fn log(&self, index: usize) -> PathBuf {
        self.folder.join(format!("validator-{index}.log"))
    }

    fn spawn(&self, index: usize) -> Result<Child> {
        let data = self.folder.join(format!("validator-{index}"));
        fs::create_dir_all(&data).with_context(|| format!("cannot make {data:?}"))?;
        let log = File::options()
            .create(true)
            .append(true)
            .open(self.log(index))?;
        let mut command = Command::new(env::current_exe()?);
        command
            .args(["validator", &index.to_string()])
            .arg(format!("--port={}", self.ports.first()))
            .arg(format!("--rate={}", self.requests_a_second))
            .arg("--")
            .arg(data)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(log);
        // Ctrl-C is then for this process alone, which stops them in order.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().context("cannot start a validator")
    }

    /// Also returns if it is killed meanwhile.
    fn wait_until_up(&mut self, index: usize) -> Result<()> {
        let client = self.client(index);
        wait_for(&format!("validator {index} to start"), || {
            let is_up = client.tip().is_ok_and(|tip| tip.height > 0);
            Ok((self.was_killed(index)? || is_up).then_some(()))
        })
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        for child in &mut self.children {
            child.stdin = None;
        }
        for child in &mut self.children {
            if wait_for("a validator to stop", || Ok(child.try_wait()?)).is_err() {
                // There is nobody left to tell if this fails too.
                let _ = child.kill().and_then(|()| child.wait());
            }
        }
    }
}
