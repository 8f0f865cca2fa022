//! Toll's types, and how the VM holds their values.

use std::fmt;

use crate::consensus::value::Value;

/// The bytes of a bool, and of the length before a record of `bytes[..N]`.
pub(crate) const INT_BYTES: u32 = 4;
/// The bytes of a key, an address, a digest and a secret.
pub(crate) const DIGEST_BYTES: u32 = 32;
/// The bytes of a signature, in both built-in schemes. Only figures of gas depend on this.
pub(crate) const SIGNATURE_BYTES: u32 = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    Bool,
    /// The least length is above 0 for `bytes[N]`, and for a join that has such a part.
    Bytes(Lengths),
    Key,
    Address,
    Digest,
    Array(Box<Type>, u32),
}

/// The lengths that a value may have, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub(crate) least: u32,
    pub(crate) most: u32,
}

impl Lengths {
    pub(crate) const ANY: Self = Self::up_to(u32::MAX);

    pub(crate) const fn exactly(length: u32) -> Self {
        Self {
            least: length,
            most: length,
        }
    }

    pub(crate) const fn up_to(most: u32) -> Self {
        Self { least: 0, most }
    }

    pub(crate) fn varies(self) -> bool {
        self.least != self.most
    }

    pub(crate) fn allows(self, length: u32) -> bool {
        (self.least..=self.most).contains(&length)
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            least: self.least.saturating_add(other.least),
            most: self.most.saturating_add(other.most),
        }
    }
}

impl Type {
    pub(crate) const fn bytes(length: u32) -> Self {
        Self::Bytes(Lengths::exactly(length))
    }

    pub(crate) fn lengths(&self) -> Lengths {
        match self {
            Self::Int => Lengths::exactly(8),
            Self::Bool => Lengths::exactly(INT_BYTES),
            Self::Bytes(lengths) => *lengths,
            Self::Key | Self::Address | Self::Digest => Lengths::exactly(DIGEST_BYTES),
            Self::Array(element, count) => {
                Lengths::exactly(element.record_bytes().saturating_mul(*count))
            }
        }
    }

    /// The type itself or, for an array, that of its elements at any depth.
    pub(crate) fn innermost(&self) -> &Self {
        match self {
            Self::Array(element, _) => element.innermost(),
            _ => self,
        }
    }

    /// The room that a value takes in an array.
    pub(crate) fn record_bytes(&self) -> u32 {
        let lengths = self.lengths();
        if lengths.varies() {
            lengths.most.saturating_add(INT_BYTES)
        } else {
            lengths.most
        }
    }

    /// Adds `value` to the bytes of an array of this type's values.
    pub(crate) fn write_record(&self, value: &Value, array: &mut Vec<u8>) {
        let end = array.len() + self.record_bytes() as usize;
        if self.lengths().varies() {
            array.extend((value.length() as u32).to_be_bytes());
        }
        array.extend_from_slice(&value.as_bytes().unwrap_or_default());
        array.resize(end, 0);
    }

    /// Whether a binary is a value of this type, which is no array.
    pub(crate) fn holds(&self, value: &Value) -> bool {
        let length = u32::try_from(value.length());
        length.is_ok_and(|length| self.lengths().allows(length))
            && (*self != Self::Bool || matches!(value.as_int(), Some(0 | 1)))
    }

    /// Whether it is a key, an address or a digest.
    pub(crate) fn is_named_bytes(&self) -> bool {
        matches!(self, Self::Key | Self::Address | Self::Digest)
    }

    /// Whether every value of this type may stand where `wanted` is needed.
    pub(crate) fn fits(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Bytes(own), Self::Bytes(wanted)) => {
                wanted.allows(own.least) && wanted.allows(own.most)
            }
            _ => self == wanted,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => out.write_str("int"),
            Self::Bool => out.write_str("bool"),
            Self::Bytes(Lengths { most: u32::MAX, .. }) => out.write_str("bytes"),
            Self::Bytes(lengths) if lengths.varies() => write!(out, "bytes[..{}]", lengths.most),
            Self::Bytes(lengths) => write!(out, "bytes[{}]", lengths.most),
            Self::Key => out.write_str("key"),
            Self::Address => out.write_str("address"),
            Self::Digest => out.write_str("digest"),
            Self::Array(element, count) => write!(out, "[{element}; {count}]"),
        }
    }
}
