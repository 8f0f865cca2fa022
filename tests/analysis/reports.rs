//! Presets, facts, the witness's values, and the reasons for having no bound.

use tollscript::{
    ErrorKind, Opcode, Policy,
    analysis::{CheckError, GapKind, NoBound, Options, Report, Role, WarningKind, check},
};

use crate::support::{forth, options, report, report_with, warning_names};

fn refusals(report: &Report) -> Vec<Option<ErrorKind>> {
    report
        .presets
        .iter()
        .map(|preset| preset.refusal.map(|refusal| refusal.kind))
        .collect()
}

#[test]
fn the_strictest_preset_that_allows_the_script_is_used() {
    let forbidden = Some(ErrorKind::OpcodeForbidden);
    for (text, expected, policy) in [
        ("1", [None; 3], Policy::transaction()),
        (
            "begin until 1",
            [Some(ErrorKind::LoopForbidden), None, None],
            Policy::contract(),
        ),
        ("1 host", [forbidden, forbidden, None], Policy::program()),
    ] {
        let report = report(text);
        assert_eq!(
            (refusals(&report), report.policy),
            (expected.to_vec(), policy)
        );
    }
}

#[test]
fn a_script_that_is_refused_never_accepts() {
    let invalid = check(&[1], &Options::default()).unwrap();
    assert_eq!(refusals(&invalid), [Some(ErrorKind::UnknownOpcode); 3]);
    let forbidden = check(
        forth("gas").bytecode(),
        &options(|o| o.policy = Some(Policy::transaction())),
    )
    .unwrap();
    for report in [invalid, forbidden] {
        assert_eq!(
            (warning_names(&report), report.bounds),
            (vec!["never_accepts"], Err(NoBound::NeverAccepts))
        );
    }
}

#[test]
fn bad_options_are_errors() {
    let mut policy = Policy::transaction();
    policy.version = 2;
    assert!(matches!(
        check(&[], &options(|o| o.policy = Some(policy))),
        Err(CheckError::Policy(_))
    ));
    let not_data = options(|o| o.witness = Some(vec![Opcode::Dup.byte()]));
    assert!(matches!(check(&[], &not_data), Err(CheckError::Witness(_))));
}

#[test]
fn facts_are_listed_with_their_fields_even_behind_a_gap() {
    for text in [
        "1 2 + tx_field drop tx_field drop height",
        "1 host 3 tx_field drop tx_field drop height",
    ] {
        let facts: Vec<_> = report(text)
            .facts
            .iter()
            .map(|fact| (fact.opcode, fact.field))
            .collect();
        assert_eq!(
            facts,
            [
                (Opcode::Height, None),
                (Opcode::TxField, None),
                (Opcode::TxField, Some(3))
            ]
        );
    }
}

#[test]
fn each_way_to_accept_lists_its_values() {
    use Role::*;
    let ways = report("if hash B ==2 or_die signed else drop signed swap 5 > and then").witnesses;
    let values: Vec<_> = ways.iter().map(|way| way.values.clone()).collect();
    assert_eq!(
        values[0],
        [vec![Signature], vec![Preimage], vec![Condition]]
    );
    assert_eq!(
        values[1],
        [vec![Int], vec![Signature], vec![], vec![Condition]]
    );
    assert_eq!(
        report("signed").witnesses[0].least_bytes,
        forth("S").bytecode().len() as u64
    );
}

#[test]
fn where_there_is_no_bound_it_says_why() {
    for (text, name) in [
        ("begin 1 - dup not until", "loop"),
        ("begin 0 until", "loop"),
        (": f dup if 1 - recurse call then ; f call", "loop"),
        ("1 host", "host_call"),
        ("call", "chosen_function"),
        ("pickn", "computed_index"),
        ("A call", "hidden_function"),
    ] {
        let report = report(text);
        assert_eq!(report.bounds.unwrap_err().name(), name, "{text}");
        assert!(!warning_names(&report).contains(&"never_accepts"), "{text}");
    }
    let small = check(
        forth("signed").bytecode(),
        &options(|o| o.witness_bytes = Some(68)),
    )
    .unwrap();
    assert!(matches!(
        small.bounds,
        Err(NoBound::WitnessTooSmall {
            least_bytes: 69,
            ..
        })
    ));
}

#[test]
fn the_manual_lists_every_name() {
    let manual = include_str!("../../docs/check.md");
    let warnings = WarningKind::ALL.iter().map(|kind| kind.name());
    let gaps = GapKind::ALL.iter().map(|kind| kind.name());
    for name in warnings
        .chain(gaps)
        .chain(Role::ALL.iter().map(|role| role.name()))
    {
        assert!(manual.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn a_loop_with_a_fixed_count_has_bounds() {
    assert!(
        report("10 begin 1 - dup not until drop signed")
            .bounds
            .is_ok()
    );
}

#[test]
fn an_index_from_a_small_range_has_bounds() {
    let report = report(">r A B r> dup 2 < or_die pickn swap drop tx_hash swap verify_sig");
    assert!(
        report.bounds.is_ok() && report.warnings.is_empty(),
        "{report:?}"
    );
}

#[test]
fn bounds_say_what_they_rest_on() {
    assert_eq!(
        report("0 tx_field hash").bounds.unwrap().answer_bytes,
        Some(Options::default().answer_bytes)
    );
    assert_eq!(report("0 tx_field 5 >").bounds.unwrap().answer_bytes, None);

    let text = "hidden : f signed ; hidden : g signed not not ; if f call else g call then";
    let one = report_with(text, "include f S 1");
    assert!(
        one.bounds.unwrap().only_given_functions && one.gaps[0].kind == GapKind::HiddenFunction
    );
    let both = report_with(text, "include f include g S 1");
    assert!(!both.bounds.unwrap().only_given_functions && both.gaps.is_empty());
}
