//! Why a file cannot be read, and where.

use std::{error::Error, fmt, io};

/// The most bytes in one line of JSON, as UTF-8, or in one record of a packed block: 16 MiB.
pub const MAX_RECORD_BYTES: usize = 16 << 20;

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// A line of text, counted from 1.
    Line(u64),
    /// A record of a packed block.
    #[non_exhaustive]
    Record {
        /// Its number, counted from 1.
        number: u64,
        /// The offset of its first byte.
        offset: u64,
    },
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(out, "line {line}"),
            Self::Record { number, offset } => write!(out, "record {number} at byte {offset}"),
        }
    }
}

/// Why a case, a packed block, a policy or a context cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    position: Option<Position>,
    message: String,
}

impl ReadError {
    pub(super) fn new(position: impl Into<Option<Position>>, message: impl fmt::Display) -> Self {
        Self {
            position: position.into(),
            message: message.to_string(),
        }
    }

    /// The line or record at fault, unless it is the file as a whole.
    pub fn position(&self) -> Option<Position> {
        self.position
    }
}

impl From<io::Error> for ReadError {
    fn from(cause: io::Error) -> Self {
        Self::new(None, cause)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position {
            write!(out, "{position}: ")?;
        }
        out.write_str(&self.message)
    }
}

impl Error for ReadError {}
