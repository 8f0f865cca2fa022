//! Upper bounds on the gas and RAM of the accepted runs along one path.
//!
//! A path often learns a value's size after it has paid for it. So it keeps a [`Ledger`] in terms
//! of values, which is priced once the path has accepted. The values that the path needs take some
//! of the witness's bytes; the rest, the *slack*, are spent in the costliest way.

mod encodings;
mod ledger;
mod sizes;
mod total;
mod witness;

pub(super) use encodings::{least_bytes, least_gas};
pub(super) use ledger::{Charge, Ledger};
pub(super) use total::Cost;
pub(super) use witness::Needs;
