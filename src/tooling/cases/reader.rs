//! Streaming cases from either form of file.

use std::{fmt, io::BufRead, iter::FusedIterator};

use serde::{Deserialize, de::IgnoredAny};

use super::{
    case::Case,
    error::{Position, ReadError},
    json,
    lines::{Lines, Peeked, peek},
    packed::{BlockReader, MAGIC},
    transaction_case::TransactionCase,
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

impl<R: BufRead> CaseReader<R> {
    /// The next record: a line by `parse`, or a packed case by `wrap`.
    fn next_record<T>(
        &mut self,
        parse: fn(&str, u64) -> Result<T, ReadError>,
        wrap: fn(Case) -> T,
    ) -> Option<Result<(Position, T), ReadError>> {
        let item = match self.0.as_mut()? {
            Form::Text(lines, line) => read_text(lines, line, parse),
            Form::Packed(records) => records
                .read()
                .map(|record| record.map(|(position, case)| (position, wrap(case)))),
        };
        if !matches!(item, Ok(Some(_))) {
            self.0 = None;
        }
        item.transpose()
    }
}

fn read_text<T>(
    lines: &mut Lines<impl BufRead>,
    line: &mut String,
    parse: fn(&str, u64) -> Result<T, ReadError>,
) -> Result<Option<(Position, T)>, ReadError> {
    while lines.read(line)? {
        let position = Position::Line(lines.number());
        if line.trim() == "{" || line.trim_start().starts_with('[') {
            return Err(ReadError::new(
                position,
                "expected JSON Lines: each case is one object on one line",
            ));
        }
        if !json::is_blank(line) {
            return Ok(Some((position, parse(line, lines.number())?)));
        }
    }
    Ok(None)
}

impl<R: BufRead> Iterator for CaseReader<R> {
    type Item = Result<(Position, Case), ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_record(json::parse, |case| case)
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

/// A test vector of either kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vector {
    /// A spend or a program.
    Case(Box<Case>),
    /// A standard transaction.
    Transaction(Box<TransactionCase>),
}

/// As a [`CaseReader`], but a line with the key `tx` is a [`TransactionCase`].
#[derive(Debug)]
pub struct VectorReader<R>(CaseReader<R>);

impl<R: BufRead> VectorReader<R> {
    /// Tells the form from the first bytes.
    ///
    /// # Errors
    /// The input fails, or starts as no file of cases does.
    pub fn new(input: R) -> Result<Self, ReadError> {
        CaseReader::new(input).map(Self)
    }
}

impl<R: BufRead> Iterator for VectorReader<R> {
    type Item = Result<(Position, Vector), ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0
            .next_record(parse_vector, |case| Vector::Case(case.into()))
    }
}

impl<R: BufRead> FusedIterator for VectorReader<R> {}

fn parse_vector(line: &str, number: u64) -> Result<Vector, ReadError> {
    #[derive(Deserialize)]
    struct Keys {
        tx: Option<IgnoredAny>,
    }

    // The search only saves most cases a second pass.
    if line.contains("\"tx\"") && json::parse::<Keys>(line, number)?.tx.is_some() {
        json::parse(line, number).map(Vector::Transaction)
    } else {
        json::parse(line, number).map(Vector::Case)
    }
}
