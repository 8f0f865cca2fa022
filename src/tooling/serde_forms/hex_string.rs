//! Bytes as a hex string.

use alloc::vec::Vec;
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, Visitor},
};

use crate::tooling::hex_text::parse_hex;

/// Bytes that are written as lower-case hex, and read in either case, with `0x` or spaces.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hex<T = Vec<u8>>(pub(crate) T);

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
        digest
            .map(Self)
            .map_err(|_| Error::custom(format_args!("expected 32 bytes, found {}", bytes.len())))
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
