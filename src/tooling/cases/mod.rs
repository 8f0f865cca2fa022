//! Cases: a spend or program with its policy, context and expected results. Files of them serve as
//! test vectors and as blocks.
//!
//! ```
//! use tollscript::{Engine, cases::CaseReader};
//!
//! let file = br#"{"script": "8e8f32", "expect": {"stack": ["00000005"]}}"#;
//! for record in CaseReader::new(&file[..])? {
//!     let (position, case) = record?;
//!     let mismatches = case.expect.mismatches(&case.run(Engine::Plain)?);
//!     assert!(mismatches.is_empty(), "{position}: {mismatches:?}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod error;
mod expectation;
mod files;
mod json;
mod lines;
mod output;
mod packed;
mod reader;
mod run;
#[cfg(test)]
mod tests;
mod transaction_case;

pub use case::{Case, Code};
pub use error::{MAX_RECORD_BYTES, Position, ReadError};
pub use expectation::{Expectation, Failure, Observed};
#[doc(hidden)]
pub use files::case_files;
#[cfg(feature = "wallet")]
pub use json::read_signers;
pub use json::{read_chain, read_coins, read_context, read_policy, read_transaction};
pub use output::Output;
pub use packed::BlockWriter;
pub use reader::{CaseReader, Vector, VectorReader};
#[cfg(feature = "threads")]
pub use run::verify_together;
pub use transaction_case::TransactionCase;
