//! Which warnings the findings allow.

use std::collections::BTreeSet;

use super::{list::Warnings, ways::is_slip, wording};
use crate::tooling::analysis::{
    code::{Place, Subject},
    findings::{Findings, Foregone, Survey},
    warning::WarningKind,
};

/// `live` says by offset where control can come, going by the code alone.
pub(crate) fn review(subject: &Subject<'_>, findings: &Findings, live: &[bool]) -> Warnings {
    let mut warnings = Warnings::default();
    let survey = survey(subject, findings);
    for (place, suspicion) in &findings.suspicions {
        warnings.keep(wording::suspicion(*place, *suspicion));
    }
    warnings.review_wraps(findings);
    warnings.review_flags(subject, findings, &survey.live_checks);
    warnings.review_plain_drops(&subject.script, live);
    if findings.is_complete() {
        for (place, foregone) in findings.comparisons.foregone() {
            warnings.keep(wording::foregone(place, foregone));
        }
        warnings.review_faults(subject, findings);
        warnings.review_stated_witness(subject, findings);
        if findings.may_accept() {
            warnings.review_dead_ways(subject, findings, &survey.dead_ways);
        } else {
            warnings.never_accepts(subject, findings);
        }
    }
    // What a reported fault cuts off is no mistake of its own.
    let causes = [
        WarningKind::NeverAccepts,
        WarningKind::DeadBranch,
        WarningKind::TypeMismatch,
        WarningKind::ConstantComparison,
        WarningKind::StackUnderflow,
    ];
    let is_explained = causes.into_iter().any(|kind| warnings.has(kind));
    let paths = (findings.is_complete() && !is_explained).then_some(findings);
    warnings.review_unreachable(&subject.script, live, paths);
    warnings
}

fn survey(subject: &Subject<'_>, findings: &Findings) -> Survey {
    let foregone = findings.comparisons.foregone();
    let by_size = foregone.filter(|(_, why)| matches!(why, Foregone::Sizes(..)));
    let mismatches: BTreeSet<Place> = by_size.map(|(place, _)| place).collect();
    findings.history.survey(
        |place, kind| is_slip(findings, place, kind),
        &mismatches,
        subject.end(),
    )
}
