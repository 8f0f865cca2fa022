//! Collecting what a program prints.

use std::io::{self, Write};

use super::error::MAX_RECORD_BYTES;

/// A writer that collects a program's output for its result object, and fails past
/// [`MAX_RECORD_BYTES`].
#[derive(Clone, Debug, Default)]
pub struct Output(pub(super) Vec<u8>);

impl Output {
    /// What the program has printed.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl Write for Output {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        if self.0.len() + more.len() > MAX_RECORD_BYTES {
            let most = MAX_RECORD_BYTES >> 20;
            return Err(io::Error::other(format!(
                "more than {most} MiB of output, which a line of JSON may not hold"
            )));
        }
        self.0.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
