//! Files that a command reads.

use std::{
    ffi::OsString,
    fmt,
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use tollscript::lang::decode_text;

use crate::exit::Stop;

static STDIN_IS_TAKEN: AtomicBool = AtomicBool::new(false);
/// Noted when each is named, not when it is read, so that no write can come first.
static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The path of every [`Input`] that this command has named.
pub(crate) fn all_paths() -> Vec<PathBuf> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// A path, or `-` for standard input.
#[derive(Clone, Debug)]
pub(crate) struct Input(PathBuf);

impl From<OsString> for Input {
    fn from(path: OsString) -> Self {
        let input = Self(path.into());
        if !input.is_stdin() {
            let mut paths = PATHS.lock().unwrap_or_else(PoisonError::into_inner);
            paths.push(input.0.clone());
        }
        input
    }
}

impl fmt::Display for Input {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_stdin() {
            out.write_str("<stdin>")
        } else {
            self.0.display().fmt(out)
        }
    }
}

impl Input {
    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn is_stdin(&self) -> bool {
        self.0.as_os_str() == "-"
    }

    pub(crate) fn fault(&self, cause: impl fmt::Display) -> Stop {
        Stop::at(self, cause)
    }

    pub(crate) fn open(&self) -> Result<Box<dyn BufRead>, Stop> {
        if !self.is_stdin() {
            return Ok(Box::new(BufReader::new(
                File::open(&self.0).map_err(|cause| self.fault(cause))?,
            )));
        }
        if STDIN_IS_TAKEN.swap(true, Ordering::Relaxed) {
            return Err(Stop::new(
                "only one file can be `-`, as there is one standard input",
            ));
        }
        Ok(Box::new(io::stdin().lock()))
    }

    /// The whole file, unless it is larger than `most` bytes, a whole number of MiB.
    pub(crate) fn read(&self, most: usize) -> Result<Vec<u8>, Stop> {
        let too_large =
            || -> Stop { self.fault(format_args!("the file is larger than {} MiB", most >> 20)) };
        if self.size().is_some_and(|size| size > most as u64) {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        self.open()?
            .take(most as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|cause| self.fault(cause))?;
        if bytes.len() > most {
            Err(too_large())
        } else {
            Ok(bytes)
        }
    }

    pub(crate) fn read_text(&self, most: usize) -> Result<String, Stop> {
        decode_text(&self.read(most)?).map_err(|cause| self.fault(cause))
    }

    /// `None` for a pipe or a device.
    pub(crate) fn size(&self) -> Option<u64> {
        let metadata = self
            .0
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file() && !self.is_stdin())?;
        Some(metadata.len())
    }
}
