//! One script and its witness.

use tollscript::{Machine, Mode, Verdict};

use crate::{
    context::{Callbacks, TollscriptContext},
    pointers::TollscriptBytes,
    result::{Ending, TollscriptResult},
    settings::TollscriptPolicy,
};

/// Decides whether `script` accepts the spend. A NULL context has no facts. Never gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_verify(
    script: TollscriptBytes,
    witness: TollscriptBytes,
    context: Option<&TollscriptContext>,
    policy: Option<&TollscriptPolicy>,
) -> Box<TollscriptResult> {
    // SAFETY: The bytes and callbacks are valid for the call, by the header's rules.
    unsafe { run(Mode::Verify, script, witness, context, policy) }
}

/// As `tollscript_verify`, but any run that ends without a fault is accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_execute(
    script: TollscriptBytes,
    witness: TollscriptBytes,
    context: Option<&TollscriptContext>,
    policy: Option<&TollscriptPolicy>,
) -> Box<TollscriptResult> {
    // SAFETY: The bytes and callbacks are valid for the call, by the header's rules.
    unsafe { run(Mode::Execute, script, witness, context, policy) }
}

/// The bytes and the callbacks must be valid for the call.
unsafe fn run(
    mode: Mode,
    script: TollscriptBytes,
    witness: TollscriptBytes,
    context: Option<&TollscriptContext>,
    policy: Option<&TollscriptPolicy>,
) -> Box<TollscriptResult> {
    // SAFETY: The caller's promise is the same.
    let (script, witness, context) =
        unsafe { (script.get(), witness.get(), Callbacks::new(context)) };
    TollscriptResult::of(|| {
        let script = script.ok_or(Ending::BadArgument("the script's bytes are NULL"))?;
        let witness = witness.ok_or(Ending::BadArgument("the witness's bytes are NULL"))?;
        let policy = policy.ok_or(Ending::BadArgument("the policy is NULL"))?;
        let verdict = Machine::new().run(mode, script, witness, &context, &policy.0);
        Ok(match verdict.map_err(Ending::NodeFailure)? {
            Verdict::Accepted(outcome) => Ending::Spend(outcome),
            Verdict::Rejected(rejection) => Ending::Rejected(rejection),
        })
    })
}
