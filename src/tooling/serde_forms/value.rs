//! A value as a hex string or an array.

use alloc::vec::Vec;
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, DeserializeSeed, SeqAccess, Visitor},
    ser,
};

use super::hex_string::Hex;
use crate::{Value, tooling::hex_text::parse_hex};

/// Bounds native recursion. It is above the rules' 64, so that a case can show `too_deep`.
pub(crate) const MAX_NESTING: u32 = 100;
pub(crate) const TOO_NESTED: &str = "lists nest more than 100 deep";

/// A binary is a hex string, and a list an array.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self.as_list() {
            Some(_) if self.depth() > MAX_NESTING => Err(ser::Error::custom(TOO_NESTED)),
            Some(elements) => output.collect_seq(elements),
            None => Hex(&*self.as_bytes().unwrap_or_default()).serialize(output),
        }
    }
}

/// Hex may be in either case, with `0x` or spaces. Lists nest at most 100 deep.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        ValueReader {
            levels_left: MAX_NESTING,
        }
        .deserialize(input)
    }
}

#[derive(Clone, Copy)]
struct ValueReader {
    levels_left: u32,
}

impl<'de> DeserializeSeed<'de> for ValueReader {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Value, D::Error> {
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for ValueReader {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a hex string (8 digits for an int, 16 for a long) or an array of values")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        parse_hex(text)
            .map(|bytes| Value::binary(&bytes))
            .map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Value, A::Error> {
        let levels_left = self
            .levels_left
            .checked_sub(1)
            .ok_or_else(|| de::Error::custom(TOO_NESTED))?;
        let mut elements = Vec::new();
        while let Some(element) = array.next_element_seed(Self { levels_left })? {
            elements.push(element);
        }
        Ok(Value::list(elements))
    }
}
