//! Toll contracts: compile one, plan its spends, and make their witnesses.
//!
//! A [`Contract`] finds the cheapest way to spend with the [`Assets`] that a spender has, or says
//! what each path lacks. Nothing here reads a file or a clock. `docs/toll.md` has the language.
//!
//! ```
//! use tollscript::lang::{Options, Source};
//! use tollscript::toll::{Assets, Contract};
//! use tollscript::{Facts, wallet::Key};
//!
//! let source = Source::new("either.toll", "
//!     contract Either(owners: [key; 2]) {
//!         path spend() { require 1 of signed(owners); }
//!     }");
//! let (alice, bob) = (Key::from_secret(&[1; 32]), Key::from_secret(&[2; 32]));
//! let owners = format!("[0x{}, 0x{}]", hex::encode(alice.public_key()), hex::encode(bob.public_key()));
//! let mut options = Options::default();
//! options.defines.insert("owners".into(), owners);
//! let contract = Contract::compile(&source, &options)?;
//!
//! let mut facts = Facts::default();
//! facts.tx_hash = Some([7; 32]);
//! let spend = contract.spend(&Assets::new().key(bob), &facts)?;
//! assert_eq!(spend.path, "spend");
//! assert!(contract.spend(&Assets::new(), &facts).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Signers who are apart pass a [`SignersFile`] round: [`Contract::plan`], then
//! [`review`](Contract::review) and [`sign`](Contract::sign) by each, then
//! [`finish`](Contract::finish).

// A module uses only those listed before it.
mod assets;
mod error;

mod contract;
mod evaluate;
mod spender;
mod wording;

mod route;
mod search;
mod slips;
mod spend;

mod signing;
mod summary;
mod testing;

pub use assets::Assets;
pub use contract::Contract;
pub use error::{Missing, SpendError};
pub use signing::{Plan, Request, Review, SignersFile};
pub use spend::Spend;
pub use summary::{PathSummary, Summary};
pub use testing::{Rehearsal, TestOutcome, TestReport, rehearse, run_tests};
