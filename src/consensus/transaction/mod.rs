//! The standard transaction: what a signature covers, ids, addresses, gas and fees, and the rules
//! that make a transaction or a block valid. `docs/transactions.md` specifies it. A chain may
//! leave this module alone and bring a format of its own.
//!
//! A node keeps its coins behind [`Coins`], and asks a [`Validator`]. That writes nothing: it
//! returns the [`Changes`] to apply.
//!
//! ```
//! use std::collections::BTreeMap;
//! use tollscript::transaction::*;
//!
//! let chain = Chain::new([7; 32]);
//! let script = vec![0x8d]; // 1, so anyone can spend it
//! let address = Address::of_script(1, &script);
//! let coin = chain.mint(0, 0, Output::new(address, 50)).expect("it is not burnt");
//!
//! let body = Body {
//!     inputs: vec![Input { coin: coin.id, gas_limit: 100, min_age: 0 }],
//!     outputs: vec![Output::new(address, 49)],
//!     ..Body::default()
//! };
//! let unlocks = vec![Unlock { policy: 1, script, witness: Vec::new() }];
//! let bytes = Transaction { body, unlocks }.encode();
//!
//! let mut coins = BTreeMap::from([(coin.id, coin)]);
//! let transaction = Transaction::decode(&bytes, &chain)?;
//! let valid = Validator::new(&chain, &coins, 1).validate(&transaction)?.into_result()?;
//! assert_eq!(valid.fee, 1);
//! valid.changes.apply_to(&mut coins);
//!
//! let again = Validator::new(&chain, &coins, 2).validate(&transaction)?;
//! assert_eq!(again.into_result().unwrap_err().kind, RefusalKind::MissingCoin);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A file uses only those listed before it.

mod refusal;

mod hash;

mod address;

mod parts;

mod chain;

mod address_text;

mod encoding;

mod ids;

mod field;

mod spending;

mod context;

mod coins;

mod checks;

mod valid;

mod validator;

mod file;

pub use address::{Address, key_script};
pub use address_text::AddressError;
pub use chain::{Chain, ChainError};
pub use coins::{Changes, Coins};
pub use context::Rules;
pub use field::{Field, FieldType};
pub use file::{CoinFile, Summary, TransactionFile};
pub use ids::block_root;
pub use parts::{Body, Coin, Input, Output, Transaction, Unlock};
pub use refusal::{Refusal, RefusalKind};
pub use spending::Spending;
pub use valid::{Receipt, ValidBlock, ValidTransaction, Validity};
pub use validator::Validator;
