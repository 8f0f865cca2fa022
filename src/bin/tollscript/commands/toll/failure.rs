//! Telling why the planner made nothing.

use serde_json::{Value, json};
use tollscript::toll::{Missing, SpendError};

use crate::{
    console,
    exit::{Exit, REJECTED, TROUBLE},
};

/// The status is 1 if what was given is sound but does not spend the coin, and otherwise 2.
pub(super) fn report(error: SpendError, as_json: bool) -> Exit {
    let mut object = json!({ "error": error.name(), "message": error.to_string() });
    let status = match error {
        SpendError::Node(failure) => return Err(failure.into()),
        SpendError::Unsatisfiable(paths) => {
            console::error("no path can be taken; each lacks this:");
            for path in &paths {
                console::note(&format!("  {path}"));
            }
            object["missing"] = Value::from_iter(paths.iter().map(Missing::to_string));
            REJECTED
        }
        SpendError::GasLimit { needed, limit, .. } => {
            console::error(&error.to_string());
            (object["gas_needed"], object["gas_limit"]) = (needed.into(), limit.into());
            REJECTED
        }
        SpendError::Rejected(why) => {
            console::diagnostic(&why);
            REJECTED
        }
        SpendError::Invalid(why) => {
            console::diagnostic(&why);
            TROUBLE
        }
        other => {
            console::error(&other.to_string());
            TROUBLE
        }
    };
    if as_json {
        console::print_json(&object)?;
    }
    Ok(status.into())
}
