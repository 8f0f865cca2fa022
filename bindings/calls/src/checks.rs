//! The static checker.

use tollscript::{
    analysis::{Options, Warning, WitnessNeeds, check_compiled},
    lang::{Compiled, Diagnostic},
};

use crate::{
    data::{Data, record},
    error::Error,
    sources::Program,
};

pub(crate) fn check(program: Program) -> Result<Data, Error> {
    let (script, witness) = program.compile()?;
    let mut options = Options::default();
    options.policy = program.policy;
    let report = check_compiled(&script, witness.as_ref(), &options).map_err(Error::input)?;

    let parts = [&script].into_iter().chain(&witness);
    let mut warnings: Vec<Diagnostic> = parts.flat_map(Compiled::warnings).cloned().collect();
    let is_clean = report.is_clean() && warnings.is_empty();

    let witness = witness.or_else(|| script.hidden_functions());
    let explain = |warning: &Warning| warning.explain(&script, witness.as_ref());
    let (notes, mistakes): (Vec<_>, Vec<_>) = report.warnings.iter().partition(|one| one.is_note);
    warnings.extend(mistakes.into_iter().map(explain));
    let notes = Vec::from_iter(notes.into_iter().map(explain));
    let gaps = report.gaps.iter();
    let gaps = Vec::from_iter(gaps.map(|gap| gap.explain(&script, witness.as_ref())));
    Ok(record!(Report {
        is_clean: is_clean,
        warnings: Data::from_iter(&warnings),
        notes: Data::from_iter(&notes),
        gaps: Data::from_iter(&gaps),
        witnesses: Data::from_iter(report.witnesses.iter().map(roles)),
        most_gas: report.bounds.ok().map(|bounds| bounds.gas),
        most_ram: report.bounds.ok().map(|bounds| bounds.ram),
        no_bound: report.bounds.err().map(|why| why.to_string()),
    }))
}

fn roles(needs: &WitnessNeeds) -> Data {
    let values = needs.values.iter();
    values
        .map(|roles| Data::from_iter(roles.iter().map(|role| role.name())))
        .collect()
}
