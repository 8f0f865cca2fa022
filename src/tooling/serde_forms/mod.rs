//! `Serialize` and `Deserialize` for `Value`, `Policy` and `Facts`, in the forms of docs/formats.md.
//!
//! The forms need a self-describing format, such as JSON, TOML or CBOR.

mod facts;
pub(crate) mod hex_string;
pub(crate) mod object;
mod policy;
pub(crate) mod scheme;
pub(crate) mod value;

#[cfg(test)]
mod tests;
