//! From a syntax tree to a [`Contract`](super::contract::Contract): names, types and constants.

mod calls;
mod conditions;
mod members;
mod payments;
mod scope;
mod statements;
mod values;

pub(crate) use scope::{Checker, Role, Typed};
