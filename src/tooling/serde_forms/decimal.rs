//! Numbers as decimal strings: large ones, which many JSON readers would round, and keys.

use alloc::collections::BTreeMap;
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, MapAccess, Unexpected, Visitor},
};

/// Every reader of JSON keeps a whole number up to this.
const MAX_EXACT: u64 = (1 << 53) - 1;

/// Written as a decimal string. A `u64` is also read from a number.
#[derive(Clone, Copy)]
pub(crate) struct Decimal<T = u64>(pub(crate) T);

impl<T: fmt::Display> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(DecimalVisitor).map(Self)
    }
}

/// A limit: read as a [`Decimal`], but written as a number unless a reader might round that.
#[derive(Clone, Copy, Deserialize)]
#[serde(from = "Decimal")]
pub(super) struct Limit(pub(super) u64);

impl From<Decimal> for Limit {
    fn from(Decimal(number): Decimal) -> Self {
        Self(number)
    }
}

impl Serialize for Limit {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        if self.0 <= MAX_EXACT {
            output.serialize_u64(self.0)
        } else {
            output.collect_str(&self.0)
        }
    }
}

struct DecimalVisitor;

impl Visitor<'_> for DecimalVisitor {
    type Value = u64;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a whole number from 0 to 2^64 - 1, or its decimal string")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<u64, E> {
        Ok(number)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<u64, E> {
        number
            .try_into()
            .map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<u64, E> {
        text.trim()
            .parse()
            .map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }
}

/// The key of an object that maps numbers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NumberKey(pub(super) u32);

impl Serialize for NumberKey {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for NumberKey {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_str(KeyVisitor).map(Self)
    }
}

struct KeyVisitor;

impl Visitor<'_> for KeyVisitor {
    type Value = u32;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a decimal number from 0 to 2^32 - 1 as the key")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<u32, E> {
        text.trim()
            .parse()
            .map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }
}

/// The entries of an object whose keys are numbers, each of which may stand once.
pub(super) fn numbered_entries<'de, T: Deserialize<'de>, A: MapAccess<'de>>(
    mut entries: A,
) -> Result<BTreeMap<u32, T>, A::Error> {
    let mut values = BTreeMap::new();
    while let Some((NumberKey(number), value)) = entries.next_entry()? {
        if values.insert(number, value).is_some() {
            return Err(Error::custom(format_args!("the key {number} stands twice")));
        }
    }
    Ok(values)
}
