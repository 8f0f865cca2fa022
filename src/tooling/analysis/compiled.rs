//! Checking a script whose source is at hand.

use super::{
    check::check,
    options::{CheckError, Options},
    report::Report,
};
use crate::{
    consensus::policy::Policy,
    tooling::lang::{Compiled, Language},
};

/// What `tollscript check` reports: [`check`], with the script's hidden functions, and without the
/// warnings that an `allow:` comment silences. For Toll the default policy is the standard one.
///
/// Without a `witness`, findings in [`Part::Witness`](crate::Part::Witness) are in
/// [`Compiled::hidden_functions`]. The compiler's own [warnings](Compiled::warnings) are not
/// repeated in the report.
///
/// # Errors
/// The policy or the witness is invalid.
pub fn check_compiled(
    script: &Compiled,
    witness: Option<&Compiled>,
    options: &Options,
) -> Result<Report, CheckError> {
    let mut options = options.clone();
    if script.language() == Language::Toll {
        options.policy.get_or_insert_with(Policy::standard);
    }
    let mut functions = None;
    if let Some(witness) = witness {
        options.witness = Some(witness.bytecode().to_vec());
    } else {
        functions = script.hidden_functions();
        options.hidden_functions = functions.as_ref().map(|code| code.bytecode().to_vec());
    }
    let mut report = check(script.bytecode(), &options)?;
    report.silence(script, witness.or(functions.as_ref()));
    Ok(report)
}
