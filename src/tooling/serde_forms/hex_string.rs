//! Bytes as a hex string.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, Visitor},
};

/// Bytes that are written as lower-case hex, and read in either case, with `0x` or spaces.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hex<T = Vec<u8>>(pub(crate) T);

pub(crate) fn parse_hex(text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    // Each group holds whole bytes, or `0x1 0x2` would be read as one.
    for group in text.split_whitespace() {
        let digits = group.strip_prefix("0x").or_else(|| group.strip_prefix("0X")).unwrap_or(group);
        let start = bytes.len();
        bytes.resize(start + digits.len() / 2, 0);
        hex::decode_to_slice(digits, &mut bytes[start..]).map_err(|_| {
            match digits.chars().find(|character| !character.is_ascii_hexdigit()) {
                Some(stray) => format!("{stray:?} is not a hex digit"),
                None => format!("hex needs two digits for each byte, but here are {}", digits.len()),
            }
        })?;
    }
    Ok(bytes)
}

impl<T: AsRef<[u8]>> Serialize for Hex<T> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_str(&hex::encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_str(HexVisitor).map(Self)
    }
}

impl<'de> Deserialize<'de> for Hex<[u8; 32]> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let bytes = input.deserialize_str(HexVisitor)?;
        let digest = bytes.as_slice().try_into();
        digest.map(Self).map_err(|_| Error::custom(format_args!("expected 32 bytes, found {}", bytes.len())))
    }
}

struct HexVisitor;

impl Visitor<'_> for HexVisitor {
    type Value = Vec<u8>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a hex string")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Vec<u8>, E> {
        parse_hex(text).map_err(E::custom)
    }
}
