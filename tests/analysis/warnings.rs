//! Each warning: where it is given, and the look-alikes that must not get it.

use tollscript::{
    Part, Policy,
    analysis::{NoBound, WarningKind, check},
};

use crate::support::{
    Signing, accepted, forth, literal, options, report, report_with, warning_names, witness_for,
};

#[track_caller]
fn each_gives(expected: &[&str], texts: &[&str]) {
    for text in texts {
        assert_eq!(warning_names(&report(text)), expected, "{text}");
    }
}

/// The source word at which the only warning of `kind` stands.
#[track_caller]
fn word_of(kind: WarningKind, text: &str) -> String {
    let found: Vec<_> = report(text)
        .warnings
        .into_iter()
        .filter(|warning| warning.kind == kind)
        .collect();
    assert_eq!(found.len(), 1, "{text}: {found:?}");
    found[0]
        .explain(&forth(text), None)
        .location()
        .unwrap()
        .text()
        .to_owned()
}

#[test]
fn sound_scripts_get_none() {
    each_gives(
        &[],
        &[
            "signed swap tx_hash B verify_sig + swap tx_hash C verify_sig + 1 >",
            "signed swap tx_hash B verify_sig + swap tx_hash C verify_sig + 2 ==2",
            "height 100 > if signed else tx_hash B verify_sig then",
            "height 100 > if signed or_die then height 101 < if tx_hash B verify_sig or_die then 1",
            "slash if signed or_die then slash not if signed or_die then 1",
            "signed swap tx_hash B verify_sig or",
            "signed ok ! ok @ 0 ==2 if fail then 1",
            "1 swap signed /",
            "tx_hash 0x01 ++ hash A verify_sig",
            "dup tx_hash ==2 or_die A verify_sig",
            "dup hash B ==2 or_die tx_hash swap verify_sig",
            ": f signed ; f call",
            ": f signed ; : g tx_hash B verify_sig ; if f else g then call",
            ": f signed ; : g tx_hash B verify_sig ; dup f ==2 over g ==2 or or_die call",
            "A tuck verify_merkle or_die call",
            "1 or_die signed",
            "if signed return else fail then",
        ],
    );
}

#[test]
fn never_accepts() {
    let texts = [
        "0",
        "fail",
        "nil",
        "1 1",
        "signed 1 >",
        "signed 0 /",
        "height 100 > height 50 < and",
        "dup not and",
        "height long 5 gt64",
        "0 car",
        "1 300 ! 1",
        &format!("1 {}", "dup ++ ".repeat(30)),
    ];
    each_gives(&["never_accepts"], &texts);
    each_gives(
        &["invalid_key", "never_accepts"],
        &["tx_hash 0xabcd verify_sig"],
    );
    each_gives(
        &["constant_comparison", "never_accepts"],
        &["hash 0x1234 ==2"],
    );
    assert!(
        texts
            .iter()
            .all(|text| report(text).bounds == Err(NoBound::NeverAccepts))
    );
    assert_eq!(
        word_of(WarningKind::NeverAccepts, "if fail then height 2 add64"),
        "add64"
    );
    assert_eq!(
        word_of(WarningKind::NeverAccepts, "tx_hash 0xabcd verify_sig"),
        "verify_sig"
    );
}

#[test]
fn a_key_of_another_size_may_suit_another_scheme() {
    let script = forth("tx_hash 0xabcd verify_sig");
    let report = check(
        script.bytecode(),
        &options(|o| o.own_signature_scheme = true),
    )
    .unwrap();
    assert_eq!(report.warnings, []);
    assert!(!report.bounds.unwrap().assumes_ed25519);
}

#[test]
fn unsigned_path() {
    each_gives(
        &["unsigned_path"],
        &[
            "",
            "hash A ==2",
            "if signed else height 100 > then",
            "signed swap tx_hash B verify_sig ==2",
            "signed swap tx_hash B verify_sig + 2 <",
            "signed slash or",
        ],
    );
    each_gives(&["dead_branch", "unsigned_path"], &["signed not"]);
    assert_eq!(
        word_of(
            WarningKind::UnsignedPath,
            "if signed else height 100 > or_die 1 then"
        ),
        "if"
    );
}

#[test]
fn replayable_signature() {
    each_gives(
        &["replayable_signature"],
        &["0x1234 A verify_sig", "A verify_sig", "oracle A verify_sig"],
    );
    assert!(!report("B A verify_sig").warnings[0].is_note);
    assert!(report("0x01 B verify_sig or_die signed").warnings[0].is_note);
    assert!(!report("0x01 B verify_sig or_die slash if signed else 1 then").warnings[0].is_note);
}

#[test]
fn a_branch_whose_sides_are_the_same_decides_nothing() {
    for (side, other) in [
        ("signed", "B by"),
        ("1 Ok ! signed Ok @ and", "0 Ok ! signed Ok @ or"),
        ("if signed else B by then", "if B by else signed then"),
    ] {
        let lock = |other: &str| report(&format!("height 500 > if {side} else {other} then"));
        assert_eq!(warning_names(&lock(side)), ["dropped_test"], "{side}");
        assert!(lock(other).is_clean(), "{other}");
    }
}

#[test]
fn dropped_signature() {
    let second = [
        "signed or_die B by drop 1",
        "signed or_die B by 5 ! 1",
        "signed swap B by 1 + drop",
    ];
    each_gives(&["dropped_signature"], &second);
    each_gives(&["dropped_signature", "unsigned_path"], &["signed drop 1"]);
    each_gives(&["dropped_signature"], &["1 host signed drop 1"]);
}

#[test]
fn witness_chosen_key() {
    each_gives(
        &["witness_chosen_key"],
        &[
            "tx_hash swap verify_sig",
            "dup hash drop tx_hash swap verify_sig",
        ],
    );
}

#[test]
fn witness_chosen_call() {
    let texts = [
        "call",
        "car drop call",
        "hash call",
        "dup call A ==2",
        "dup A ==2 not or_die call",
    ];
    each_gives(&["witness_chosen_call"], &texts);
    each_gives(
        &["witness_chosen_call"],
        &[">r dup tuck r> verify_sig or_die call"],
    );
    each_gives(&[], &["dup tuck A verify_sig or_die call"]);
}

#[test]
fn definition_as_guard() {
    let guard = "height 100 > if : f signed ; then f call";
    each_gives(
        &["definition_as_guard"],
        &[guard, "many_funs 0 ==2 or_die signed"],
    );
    assert_eq!(word_of(WarningKind::DefinitionAsGuard, guard), "call");
}

#[test]
fn stack_underflow() {
    for (text, word) in [
        ("if signed else r> then", "r>"),
        ("1 >r r> r@", "r@"),
        ("stack_size 1 ==2 or_die +", "+"),
        ("4000000000 pickn", "pickn"),
    ] {
        assert_eq!(word_of(WarningKind::StackUnderflow, text), word);
    }
    each_gives(&["dead_branch"], &["if 1 >r then r> drop signed"]);
    assert_eq!(
        warning_names(&report_with("signed swap B by and", "S")),
        ["stack_underflow"]
    );
    assert_eq!(report_with("signed swap B by and", "S S").warnings, []);
}

#[test]
fn unreachable_code() {
    for (text, word) in [
        ("signed return 7 drop", "7"),
        ("if fail 7 then signed", "7"),
        ("0 if 7 drop then signed", "7"),
        ("jump end 7 drop label end signed", "7"),
        (": unused 7 ; signed", "7"),
        (
            "dup if dup not if height drop then then drop signed",
            "height",
        ),
        ("1 host return 7", "7"),
    ] {
        assert_eq!(word_of(WarningKind::UnreachableCode, text), word);
    }
}

#[test]
fn a_hidden_function_is_checked_once_a_witness_shows_it() {
    let text = "hidden : f B A verify_sig ; f call";
    assert_eq!(report(text).warnings, []);
    let warnings = report_with(text, "include f S").warnings;
    assert_eq!(
        (warnings[0].kind, warnings[0].part),
        (WarningKind::ReplayableSignature, Part::Witness)
    );
}

#[test]
fn each_warning_stands_at_its_cause() {
    for (kind, text, word) in [
        (
            WarningKind::InvalidKey,
            "if A else 0xabcd then by",
            "0xabcd",
        ),
        (
            WarningKind::DuplicateKey,
            "signed or_die tx_hash A verify_sig",
            "verify_sig",
        ),
        (
            WarningKind::DeadBranch,
            "if signed else 1 swap B by then",
            "if",
        ),
        (
            WarningKind::TypeMismatch,
            "if signed else height 5 gt64 or_die B by then",
            "gt64",
        ),
        (WarningKind::DroppedTest, "height 5 > Late ! signed", ">"),
        (
            WarningKind::IntWraps,
            "1000 * 7 / 20000 < or_die signed",
            "*",
        ),
        (
            WarningKind::UncheckedJoin,
            "++ hash #A ==2 or_die signed",
            "++",
        ),
    ] {
        assert_eq!(word_of(kind, text), word);
    }
}

#[test]
fn a_warning_about_a_size_names_the_flag_for_other_schemes() {
    for text in [
        "tx_hash 0xabcd verify_sig",
        "length 65 ==2 or_die signed",
        "if signed else length 33 ==2 or_die dup hash #B ==2 or_die by then",
    ] {
        let warnings = report(text).warnings;
        let names_it = |warning: &tollscript::analysis::Warning| {
            warning.message.contains("--own-signature-scheme")
        };
        assert!(
            !warnings.is_empty() && warnings.iter().all(names_it),
            "{warnings:?}"
        );
    }
}

/// The checker's count of the cheapest spend is the VM's, to the unit.
#[test]
fn a_way_is_dead_from_one_unit_of_gas_below_its_cheapest_spend() {
    let script = forth("if signed else hash #A ==2 or_die B by or_die C by then");
    let witness = witness_for(&script, "S S 0 0");
    let facts = Signing(Default::default());
    // No secret is at hand, so the twin has the hash of the cheapest value in its place.
    let twin = forth(&format!(
        "if signed else hash {} ==2 or_die B by or_die C by then",
        literal(&tollscript::crypto::sha256(&[0; 4]))
    ));
    let gas = accepted(twin.bytecode(), &witness, &facts, &Policy::transaction())
        .unwrap()
        .gas_used;
    for (max_gas, expected) in [(gas, &[][..]), (gas - 1, &["dead_branch"])] {
        let mut policy = Policy::transaction();
        policy.max_gas = max_gas;
        let report = check(script.bytecode(), &options(|o| o.policy = Some(policy))).unwrap();
        assert_eq!(warning_names(&report), expected);
    }
}
