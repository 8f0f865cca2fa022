//! `canonical_witness` refuses exactly the witnesses that have another form, and does nothing else.

use super::{
    ending::Ending,
    finding::{Finding, same},
};
use crate::tooling::fuzzing::spend::Spend;
use crate::{Context, ErrorKind, Policy, Stepper, Verdict, canonicalize_witness};

pub(super) fn one_witness_is_canonical(spend: &Spend, context: &dyn Context) -> Finding {
    if spend.policy.validate().is_err() {
        return Ok(());
    }
    let [off, on] = [false, true].map(|canonical_witness| Policy {
        canonical_witness,
        ..spend.policy.clone()
    });
    let verdict = Ending::plain(spend, context, &on).verdict;
    if fault(verdict.as_ref()) != Some(ErrorKind::WitnessNotCanonical) {
        let without = Ending::plain(spend, context, &off).verdict;
        same("the verdict under `canonical_witness`", &without, &verdict)?;
    }

    // The rewriting runs the witness and encodes what it leaves, so it shares no code with the check.
    let Ok(rewritten) = canonicalize_witness(&spend.script, &spend.witness) else {
        return Ok(());
    };
    for witness in [&spend.witness, &rewritten] {
        let fault_before_the_run = |policy: &Policy| -> Option<ErrorKind> {
            let stepper = Stepper::new(spend.mode, &spend.script, witness, policy).ok()?;
            fault(stepper.verdict())
        };
        let breach = (*witness != rewritten).then_some(ErrorKind::WitnessNotCanonical);
        same(
            "the fault before the run under `canonical_witness`",
            &fault_before_the_run(&off).or(breach),
            &fault_before_the_run(&on),
        )?;
    }
    Ok(())
}

fn fault(verdict: Option<&Verdict>) -> Option<ErrorKind> {
    match verdict? {
        Verdict::Rejected(rejection) => Some(rejection.kind),
        Verdict::Accepted(_) => None,
    }
}
