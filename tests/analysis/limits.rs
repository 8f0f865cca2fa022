//! The analysis ends on any script, and says so if it gave up.

use tollscript::{
    Facts, Opcode, Policy,
    analysis::{GapKind, NoBound, Options, Report, WarningKind, check},
};

use crate::support::{
    Signing, accepted, forth, options, report, voters, warning_names, witness_for,
};

/// What following paths may hold at once.
const ALLOWANCE: u64 = 160 << 20;
/// What each byte of code may add.
const PER_BYTE: u64 = 24;

#[track_caller]
fn gives_up(script: &[u8]) {
    let mut report: Option<Report> = None;
    let memory = allocation_counter::measure(|| report = check(script, &Options::default()).ok());
    let report = report.unwrap();
    assert!(
        matches!(report.bounds, Err(NoBound::Gap(gap)) if gap.kind == GapKind::TooComplex),
        "{report:?}"
    );
    assert!(
        report
            .warnings
            .iter()
            .all(|warning| warning.kind == WarningKind::UnsignedPath),
        "{report:?}"
    );
    assert!(
        memory.bytes_max < ALLOWANCE + PER_BYTE * script.len() as u64,
        "{memory:?}"
    );
}

#[test]
fn a_long_row_of_choices_is_merged() {
    let report = report(&format!(
        "0 {} drop signed",
        "swap if 3 * else 1 + then ".repeat(40)
    ));
    assert!(
        report.gaps.is_empty() && report.warnings.is_empty() && report.bounds.is_ok(),
        "{report:?}"
    );
}

#[test]
fn a_large_multisig_has_close_bounds_and_no_warning() {
    let script = forth(&format!("0 {} 10 >", voters(20)));
    let witness = witness_for(&script, &format!("{} {}", "S ".repeat(11), "0x ".repeat(9)));
    let report = check(
        script.bytecode(),
        &options(|o| o.witness = Some(witness.clone())),
    )
    .unwrap();
    assert!(
        report.gaps.is_empty() && report.warnings.is_empty(),
        "{report:?}"
    );
    let real = accepted(
        script.bytecode(),
        &witness,
        &Signing(Facts::default()),
        &report.policy,
    )
    .unwrap();
    assert!((real.gas_used..real.gas_used * 5 / 4).contains(&report.bounds.unwrap().gas));
}

#[test]
fn a_threshold_that_the_gas_cannot_pay_for_survives_merging() {
    let council = |needed: usize| -> Report {
        report(&format!("if signed else 0 {} {needed} >= then", voters(50)))
    };
    assert!(council(46).is_clean());
    assert_eq!(warning_names(&council(47)), ["dead_branch"]);
}

#[test]
fn a_long_row_of_sums_is_followed_to_its_end() {
    let report = report(&format!("{} 5 > swap signed and", "1 + ".repeat(2_000)));
    assert!(report.bounds.is_ok(), "{:?}", report.gaps);
}

#[test]
fn paths_that_cannot_be_merged() {
    let choices: String = (1..60).map(|slot| format!("if 1 {slot} ! then ")).collect();
    gives_up(forth(&choices).bytecode());
}

#[test]
fn calls_that_fan_out() {
    let functions: String = (1..60)
        .map(|n| format!(": f{n} f{0} call f{0} call ; ", n - 1))
        .collect();
    gives_up(forth(&format!(": f0 nop ; {functions} f59 call")).bytecode());
}

#[test]
fn the_longest_script_of_nested_ifs() {
    let half = Policy::program().max_script_bytes as usize / 2;
    gives_up(
        &[
            vec![Opcode::If.byte(); half],
            vec![Opcode::Then.byte(); half],
        ]
        .concat(),
    );
}

#[test]
fn a_deep_reach_into_the_witness() {
    gives_up(forth(&format!("{} 16000000 pickn", "nop ".repeat(70_000))).bytecode());
}

#[test]
fn warnings_are_not_listed_without_end() {
    let report = report(&"dup if fail 1 then ".repeat(100));
    assert_eq!(report.gaps[0].kind, GapKind::TooManyToList);
    assert!(report.warnings.len() < 100);
}
