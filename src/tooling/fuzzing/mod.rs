//! Random spends, and the invariants that hold for every spend, to fuzz a chain's own
//! [`Context`](crate::Context) and [`Policy`](crate::Policy).
//!
//! A [`Generator`] makes a [`Spend`] from a seed, from a fuzzer's bytes or as a proptest strategy.
//! [`Spend::check`] runs it in several ways and holds the results against each [`Invariant`].
//!
//! ```
//! use tollscript::{Answer, Context, Policy, fuzzing::Generator};
//!
//! struct Chain;
//! impl Context for Chain {
//!     fn height(&self) -> Answer<u32> { Ok(840_000) }
//! }
//!
//! let generator = Generator::new().policy(Policy::transaction()).facts(Default::default());
//! for seed in 0..20 {
//!     generator.spend_from_seed(seed).check(&Chain)?;
//! }
//! # Ok::<(), tollscript::fuzzing::Violation>(())
//! ```

mod dice;
mod generator;
mod invariants;
mod setting;
mod spend;
mod transactions;
mod writer;

pub use generator::Generator;
pub use invariants::{Invariant, Violation};
pub use spend::Spend;
pub use transactions::TransactionBlock;
