//! Reading what several calls take.

use serde::{Deserialize, Deserializer, Serialize, de::DeserializeOwned, de::Error as _};
use serde_json::Value as Json;
use tollscript::lang::decode_hex;

use crate::{data::Data, error::Error};

/// An error names the argument, down to the key.
pub(crate) fn read<T: DeserializeOwned>(json: Json) -> Result<T, Error> {
    serde_path_to_error::deserialize(json).map_err(Error::input)
}

pub(crate) fn file(contents: &impl Serialize) -> Result<Data, Error> {
    let json = serde_json::to_value(contents).map_err(Error::input)?;
    Ok(Data::File(json))
}

/// Hex, as which the packages also pass bytes. An error never quotes it, as it may be a secret.
#[derive(Default)]
pub(crate) struct Bytes<T = Vec<u8>>(pub(crate) T);

impl<'de, T: TryFrom<Vec<u8>>> Deserialize<'de> for Bytes<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let bytes = decode_hex(&String::deserialize(input)?)
            .map_err(|_| D::Error::custom("expected bytes, or their hex"))?;
        let length = bytes.len();
        let wrong_length = |_| D::Error::custom(format!("expected 32 bytes, not {length}"));
        bytes.try_into().map(Self).map_err(wrong_length)
    }
}

/// A number or its decimal string, as in the files.
#[derive(Clone, Copy)]
pub(crate) struct Amount(pub(crate) u64);

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let amount = match Json::deserialize(input)? {
            Json::String(decimal) => decimal.parse().ok(),
            other => other.as_u64(),
        };
        let expected = || D::Error::custom("expected a whole number from 0 to 2^64 - 1");
        amount.map(Self).ok_or_else(expected)
    }
}

/// A parameter or an argument as source text. A string is that already.
pub(crate) struct Literal(pub(crate) String);

impl<'de> Deserialize<'de> for Literal {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let expected = "expected a literal as a string, or bytes, a whole number, a bool or a list";
        let literal = literal(Json::deserialize(input)?);
        literal.map(Self).ok_or_else(|| D::Error::custom(expected))
    }
}

fn literal(json: Json) -> Option<String> {
    match json {
        Json::String(text) => Some(text),
        Json::Bool(truth) => Some(truth.to_string()),
        Json::Number(number) if !number.is_f64() => Some(number.to_string()),
        Json::Array(items) => {
            let items: Option<Vec<_>> = items.into_iter().map(literal).collect();
            Some(format!("[{}]", items?.join(", ")))
        }
        _ => None,
    }
}
