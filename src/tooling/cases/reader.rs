//! Streaming cases from either form of file.

use std::{fmt, io::BufRead, iter::FusedIterator};

use super::{
    case::Case,
    error::{Position, ReadError},
    json,
    lines::{Lines, Peeked, peek},
    packed::{BlockReader, MAGIC},
};

/// The cases of a JSON Lines file or a packed block, each with its place, one in memory at a time.
///
/// Text may be UTF-8 or UTF-16, with any line ends and blank lines. The first error ends the
/// iteration, so a file is only known to be whole once it has been read to its end.
pub struct CaseReader<R>(Option<Form<Peeked<R>>>);

enum Form<R> {
    Text(Lines<R>, String),
    Packed(BlockReader<R>),
}

impl<R: BufRead> CaseReader<R> {
    /// Tells the form from the first bytes.
    ///
    /// # Errors
    /// The input fails, or starts as neither form does.
    pub fn new(input: R) -> Result<Self, ReadError> {
        let (head, input) = peek(input, 1)?;
        Ok(Self(Some(if head == MAGIC[..1] {
            Form::Packed(BlockReader::new(input)?)
        } else {
            Form::Text(Lines::new(input)?, String::new())
        })))
    }
}

fn read_text(
    lines: &mut Lines<impl BufRead>,
    line: &mut String,
) -> Result<Option<(Position, Case)>, ReadError> {
    while lines.read(line)? {
        let position = Position::Line(lines.number());
        if line.trim() == "{" || line.trim_start().starts_with('[') {
            return Err(ReadError::new(
                position,
                "expected JSON Lines: each case is one object on one line",
            ));
        }
        if !json::is_blank(line) {
            return Ok(Some((position, json::parse(line, lines.number())?)));
        }
    }
    Ok(None)
}

impl<R: BufRead> Iterator for CaseReader<R> {
    type Item = Result<(Position, Case), ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = match self.0.as_mut()? {
            Form::Text(lines, line) => read_text(lines, line),
            Form::Packed(records) => records.read(),
        };
        if !matches!(item, Ok(Some(_))) {
            self.0 = None;
        }
        item.transpose()
    }
}

impl<R: BufRead> FusedIterator for CaseReader<R> {}

impl<R> fmt::Debug for CaseReader<R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("CaseReader")
            .field("ended", &self.0.is_none())
            .finish_non_exhaustive()
    }
}
