//! SplashCode's four types: as tokens, and as the VM values that witnesses and final stacks hold.

use std::{error::Error, fmt};

use crate::{Value, tooling::lang::listing::is_integer};

/// The first element of the list that holds an INT.
pub(crate) const INT_TAG: u32 = 1;
/// The first element of the list that holds a FLOAT.
pub(crate) const FLOAT_TAG: u32 = 2;
/// The first element of the list that holds a STRING.
pub(crate) const STRING_TAG: u32 = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Int(i64),
    Float(f64),
    String(Vec<u8>),
    Boolean(bool),
}

/// Why a text is not a SplashCode literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiteralError {
    /// It has the form of none of the four types.
    Unknown,
    /// A string does not end at its second quote.
    BadQuotes,
    /// A number does not fit its type.
    OutOfRange,
    /// What follows `0x` is not two hex digits for each byte.
    BadHex,
}

impl fmt::Display for LiteralError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Unknown => "expected an INT, a FLOAT, a STRING in double quotes, TRUE or FALSE",
            Self::BadQuotes => "a STRING starts with a double quote, and ends at the next one",
            Self::OutOfRange => "this number does not fit in 64 bits",
            Self::BadHex => "after `0x`, each byte is two of 0-9 and a-f",
        })
    }
}

impl Error for LiteralError {}

impl Literal {
    pub(crate) fn parse(token: &str) -> Result<Self, LiteralError> {
        if let Some(opened) = token.strip_prefix('"') {
            let text = opened.strip_suffix('"').filter(|text| !text.contains('"'));
            return Ok(Self::String(
                text.ok_or(LiteralError::BadQuotes)?
                    .replace("\\,", ",")
                    .into_bytes(),
            ));
        }
        if let Some(digits) = token.strip_prefix("0x").or(token.strip_prefix("0X")) {
            let bytes = hex::decode(digits).map_err(|_| LiteralError::BadHex)?;
            return Ok(Self::String(bytes));
        }
        match token {
            "TRUE" => Ok(Self::Boolean(true)),
            "FALSE" => Ok(Self::Boolean(false)),
            _ => Self::parse_number(token),
        }
    }

    fn parse_number(token: &str) -> Result<Self, LiteralError> {
        let unsigned = token.strip_prefix(['-', '+']).unwrap_or(token);
        // Rust would also read `inf` and `NaN`.
        if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            return Err(LiteralError::Unknown);
        }
        if is_integer(token) {
            return token
                .parse()
                .map(Self::Int)
                .map_err(|_| LiteralError::OutOfRange);
        }
        let digits = token.strip_suffix('f').unwrap_or(token);
        let number: f64 = digits.parse().map_err(|_| LiteralError::Unknown)?;
        if number.is_finite() {
            Ok(Self::Float(number))
        } else {
            Err(LiteralError::OutOfRange)
        }
    }

    /// The value without its tag.
    pub(crate) fn payload(&self) -> Value {
        match self {
            Self::Int(number) => Value::long(*number),
            Self::Float(number) => Value::binary(&number.to_be_bytes()),
            Self::String(bytes) => Value::binary(bytes),
            Self::Boolean(truth) => Value::flag(*truth),
        }
    }

    pub(crate) fn tagged(&self) -> Value {
        let tag = match self {
            Self::Int(_) => INT_TAG,
            Self::Float(_) => FLOAT_TAG,
            Self::String(_) => STRING_TAG,
            Self::Boolean(_) => return self.payload(),
        };
        Value::list([Value::int(tag), self.payload()])
    }

    /// The inverse of [`tagged`](Self::tagged). A malformed value gives `None`.
    pub(crate) fn from_tagged(value: &Value) -> Option<Self> {
        let Some(mut elements) = value.as_list() else {
            return value
                .as_int()
                .filter(|flag| *flag <= 1)
                .map(|flag| Self::Boolean(flag == 1));
        };
        let (Some(tag), Some(payload), None) = (elements.next(), elements.next(), elements.next())
        else {
            return None;
        };
        match tag.as_int()? {
            INT_TAG => payload.as_long().map(Self::Int),
            FLOAT_TAG => {
                let number = f64::from_bits(payload.as_long()?.cast_unsigned());
                number.is_finite().then_some(Self::Float(number))
            }
            STRING_TAG => payload.as_bytes().map(|bytes| Self::String(bytes.to_vec())),
            _ => None,
        }
    }
}
