//! A deterministic script VM, metered in gas and RAM, that decides whether a spend is accepted.
//!
//! [`verify`] takes a script, a witness, a [`Context`] that knows the chain's facts, and a
//! [`Policy`]. It gives the [`Verdict`] that every other node gets too, or a [`NodeFailure`] if this
//! node cannot tell.
//!
//! ```
//! use tollscript::{ErrorKind, Facts, Opcode, Policy, bytecode::Builder, verify};
//!
//! let time_lock = Builder::new().op(Opcode::Height).int(100).op(Opcode::Gt).finish()?;
//! let mut facts = Facts::default();
//! facts.height = Some(99);
//! let verdict = verify(&time_lock, &[], &facts, &Policy::transaction())?;
//! assert_eq!(verdict.into_result().unwrap_err().kind, ErrorKind::FalseResult);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`transaction`] validates whole transactions and blocks in a standard format. [`block`] verifies
//! many spends at once, and [`bytecode`] encodes and decodes. The package's `docs` folder has the
//! manual and the specification.
//!
//! # Features
//!
//! With none, the crate is `no_std` and needs only `alloc`. No feature changes a verdict.
//!
//! | feature | adds |
//! |---|---|
//! | `std` | the signature cache |
//! | `threads` | blocks on rayon's threads |
//! | `bip340` | the signature scheme of BIP 340, for a policy to name |
//! | `serde` | serialised forms of values, policies and facts |
//! | `compilers` | `lang`: Toll, Forth and four more languages, the disassembler and the standard host |
//! | `workbench` | `analysis` and `workbench`: static checks, traces and the debugger |
//! | `wallet` | `wallet`: keys, signing and Merkle trees; `toll`: the planner of Toll contracts |
//! | `cases` | `cases`: files of test vectors and of blocks |
//! | `fuzzing` | `fuzzing`: generators of spends, and the invariants to check on them |
//! | `cli` (default) | all of these, and the `tollscript` command |

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod consensus;
mod tooling;

pub use consensus::{
    block, bytecode,
    bytecode::script::{Script, ScriptRef},
    context::{Answer, Context, ContextError, Facts, HostCall, SignatureCheck},
    crypto,
    error::{ErrorKind, NodeFailure, Part, Rejection},
    opcode::{Opcode, OpcodeSet},
    policy::{Policy, PolicyError},
    transaction,
    value::{Bytes, Elements, Value},
    vm::{
        Engine, Machine, Mode, Outcome, RunState, Stepper, Verdict, canonicalize_witness, execute,
        verify,
    },
};
#[cfg(feature = "cases")]
pub use tooling::cases;
#[cfg(feature = "fuzzing")]
pub use tooling::fuzzing;
#[cfg(feature = "compilers")]
pub use tooling::lang;
#[cfg(feature = "workbench")]
pub use tooling::{analysis, workbench};
#[cfg(feature = "wallet")]
pub use tooling::{toll, wallet};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "threads", feature = "wallet"))]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/debugging.md")]
struct DebuggingPage;

#[cfg(all(doctest, feature = "fuzzing"))]
#[doc = include_str!("../docs/fuzzing.md")]
struct FuzzingPage;
