//! Building and signing standard transactions.

mod builder;
mod describe;
mod draft;
mod dry_run;
mod error;
mod fee;
mod signing;

pub use builder::TransactionBuilder;
pub use describe::describe;
pub use error::TransactionError;
pub use fee::Fee;
