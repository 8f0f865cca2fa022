//! Many spends at once: signatures in batches, on threads, with a cache.
//!
//! None of these changes a result. Each spend gets what [`verify`](crate::verify) gives it.
//!
//! ```
//! use tollscript::{Facts, Policy, block::{BlockVerdict, Spend, Verifier}};
//!
//! let policy = Policy::transaction();
//! let script = [0x8e, 0x3b]; // 2 ==2
//! let witnesses = [[0x8e], [0x8f], [0x8e]]; // 2, 3, 2
//! let spends: Vec<_> =
//!     witnesses.iter().map(|witness| Spend::new(&script, witness, Facts::default(), &policy)).collect();
//!
//! let results = Verifier::new().verify_each(&spends);
//! assert!(matches!(&results[2], Ok(verdict) if verdict.is_accepted()));
//!
//! let verdict = Verifier::new().verify_block(&spends, Some(30_000_000))?;
//! assert!(matches!(verdict, BlockVerdict::Rejected { index: 1, .. }));
//! # Ok::<(), tollscript::NodeFailure>(())
//! ```

// How a block is checked:
//
// 1. `verifier` starts a `worker` on each thread. They take chunks of spends from the `schedule`,
//    in order, and run each spend once on the ordinary machine.
// 2. A run hands its signatures to its thread's `checker`. That finds one in the `cache`, checks it
//    at once, or *defers* it: copies it to a `batch`, and lets the run go on as if it were valid.
// 3. The batch is checked when it is full, when the scheme changes, before a host function, when
//    other threads might otherwise run out of work, and at the end. A signature that proves bad
//    overrules the result of its spend's run.
// 4. A worker that sees the block refused lowers the `cutoff`, so that later spends are skipped.
// 5. When all workers have returned, the verdict is read from the `results` in the block's order.
//    So it does not depend on which thread did what, or when.

mod batch;
#[cfg(feature = "std")]
mod cache;
mod checker;
mod cutoff;
mod fingerprint;
mod results;
mod schedule;
mod settings;
mod spend;
mod verdict;
mod verifier;
mod worker;

#[cfg(feature = "std")]
pub use cache::SignatureCache;
pub use spend::Spend;
pub use verdict::{BlockOutcome, BlockVerdict};
pub use verifier::Verifier;
