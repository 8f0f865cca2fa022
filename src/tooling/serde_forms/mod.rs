//! `Serialize` and `Deserialize` for values, policies, facts, chains and transaction files, in
//! the forms of docs/formats.md.
//!
//! The forms need a self-describing format, such as JSON, TOML or CBOR.

mod chain;
pub(crate) mod decimal;
mod facts;
pub(crate) mod hex_string;
pub(crate) mod object;
mod policy;
pub(crate) mod scheme;
mod transaction;
pub(crate) mod value;

#[cfg(test)]
mod tests;
