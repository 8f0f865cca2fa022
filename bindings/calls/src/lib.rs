//! What the Python and JavaScript packages both offer, written once.
//!
//! A call takes its arguments as JSON, in the forms of the project's files, and gives [`Data`],
//! which each package turns into its own language's objects. No call keeps anything, so one that
//! fails cannot spoil the next.

mod arguments;
mod data;
mod error;

mod keys;
mod runs;
mod sources;

mod checks;
mod contracts;
mod rehearsals;
mod traces;
mod transactions;

use serde::de::DeserializeOwned;
use serde_json::Value as Json;

pub use data::Data;
pub use error::Error;
pub use runs::{Setting, run};

/// Makes the call `name`.
pub fn call(name: &str, arguments: Json) -> Result<Data, Error> {
    match name {
        "compile" => with(arguments, sources::compile),
        "disassemble" => with(arguments, sources::disassemble),
        "check" => with(arguments, checks::check),
        "trace" => with(arguments, traces::trace),
        "new_key" => with(arguments, keys::new_key),
        "read_key" => with(arguments, keys::read_key),
        "sign" => with(arguments, keys::sign),
        "address" => with(arguments, keys::address),
        "merkle" => with(arguments, keys::merkle),
        "mint" => with(arguments, transactions::mint),
        "build_transaction" => with(arguments, transactions::build),
        "sign_transaction" => with(arguments, transactions::sign),
        "show_transaction" => with(arguments, transactions::show),
        "validate_transaction" => with(arguments, transactions::validate),
        "input_context" => with(arguments, transactions::input_context),
        "contract" => with(arguments, contracts::describe),
        "rehearse" => with(arguments, rehearsals::rehearse),
        "spend" => with(arguments, contracts::spend),
        "spend_input" => with(arguments, contracts::spend_input),
        "plan" => with(arguments, contracts::plan),
        "review" => with(arguments, contracts::review),
        "sign_planned" => with(arguments, contracts::sign),
        "add_signature" => with(arguments, contracts::add_signature),
        "finish" => with(arguments, contracts::finish),
        _ => Err(Error::input(format!("there is no call `{name}`"))),
    }
}

fn with<A: DeserializeOwned>(
    json: Json,
    call: fn(A) -> Result<Data, Error>,
) -> Result<Data, Error> {
    call(arguments::read(json)?)
}
