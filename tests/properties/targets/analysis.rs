//! What `check` says of a script holds for a run of it.

use tollscript::{
    Mode, Policy, Script, Verdict,
    analysis::{self, NoBound, Options},
    bytecode::CheckError,
    lang::Compiled,
};

use super::{assert_printable, chain::GENERATOR, spends::raw_spend};

/// The bit of the first byte that makes the rest the generator's tape, and not a raw spend.
pub(super) const GENERATED: u8 = 1;
/// The bit that shows the witness to the analysis, which otherwise is told only its length.
pub(super) const WITNESS_SHOWN: u8 = 2;

pub(super) fn check(input: &[u8]) {
    let Some((settings, rest)) = input.split_first() else {
        return;
    };
    let mut spend = if settings & GENERATED == 0 {
        raw_spend(rest)
    } else {
        GENERATOR.spend_from_bytes(rest)
    };
    spend.mode = Mode::Verify;
    let verdict = spend.run(&spend.facts).unwrap();

    let witness_bytes = spend.witness.len() as u64;
    let mut options = Options::default();
    options.policy = Some(spend.policy.clone());
    options.witness = (settings & WITNESS_SHOWN != 0).then(|| spend.witness.clone());
    options.witness_bytes = Some(witness_bytes);
    options.cover_answers_of(&spend.facts);
    let Ok(report) = analysis::check(&spend.script, &options) else {
        return assert!(
            !verdict.is_accepted(),
            "an accepted witness is refused: {spend:#?}"
        );
    };
    for preset in &report.presets {
        let refusal = Script::new(&*spend.script)
            .check(&Policy::preset(preset.name).unwrap())
            .err();
        assert_eq!(preset.refusal.map(CheckError::Rejected), refusal);
    }

    let (script, witness) = (
        Compiled::from_bytecode("script", &spend.script),
        Compiled::from_bytecode("witness", &spend.witness),
    );
    let warnings = report
        .warnings
        .iter()
        .take(2)
        .map(|warning| warning.explain(&script, Some(&witness)));
    let gaps = report
        .gaps
        .iter()
        .take(1)
        .map(|gap| gap.explain(&script, Some(&witness)));
    warnings
        .chain(gaps)
        .for_each(|diagnostic| assert_printable(&diagnostic.render(false)));

    let Verdict::Accepted(outcome) = verdict else {
        return;
    };
    let within_bounds = match report.bounds {
        Ok(bounds) => outcome.gas_used <= bounds.gas && outcome.ram_peak <= bounds.ram,
        Err(reason) => matches!(reason, NoBound::Gap(_)),
    };
    let foreseen = !report.gaps.is_empty()
        || report
            .witnesses
            .iter()
            .any(|needs| needs.least_bytes <= witness_bytes);
    assert!(
        within_bounds && foreseen,
        "{outcome:?}\n{:?}\n{:?}\n{spend:#?}",
        report.bounds,
        report.witnesses
    );
}
