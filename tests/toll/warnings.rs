//! Each warning, and the comment that silences it.

use tollscript::{crypto::sha256, transaction::Address};

use crate::support::*;

fn codes(text: &str) -> Vec<String> {
    let defines: &[_] = if text.contains("(n: int)") {
        &[("n", "1")]
    } else {
        &[]
    };
    let contract = compile_with(text, &options(defines));
    let warnings = contract.script().warnings().iter();
    warnings
        .map(|warning| warning.code().unwrap().to_owned())
        .collect()
}

/// `text` has one warning, whose place is on the line that ends in `//`.
#[track_caller]
fn warns(text: &str, code: &str) {
    assert_eq!(codes(text), [code], "{text}");
    assert_eq!(codes(&text.replace("//", "// allow: another")), [code]);
    assert_eq!(
        codes(&text.replace("//", &format!("// allow: {code} for a reason"))),
        [""; 0]
    );
}

#[track_caller]
fn is_quiet(text: &str) {
    assert_eq!(codes(text), [""; 0], "{text}");
}

#[test]
fn unused_names() {
    warns(
        "contract T(n: int) { //\n path p() { require signed($a); } }",
        "unused_parameter",
    );
    warns(
        "path p(x: int) { //\n require signed($a); }",
        "unused_argument",
    );
    warns(
        "path p() {\n let y = coin.amount; //\n require signed($a); }",
        "unused_let",
    );
    warns(
        "path p() {\n let y = 1; //\n require signed($a); }",
        "unused_let",
    );
    is_quiet(
        "contract T(n: int) { path p() { require signed($a); if false { require after(n); } } }",
    );
}

#[test]
fn every_path_reads_state() {
    let reading = "state { k: key } //\n path p() { require signed(state.k); }";
    warns(reading, "needs_state");
    warns(
        &format!("{reading} open path q() {{ require continues(1, k: $a); }}"),
        "needs_state",
    );
    is_quiet(&format!("{reading} path q() {{ require signed($a); }}"));
    is_quiet(&format!(
        "{reading} open path q() {{ require continues(1); }}"
    ));
}

#[test]
fn an_open_way_that_constrains_no_output() {
    let path = |body: &str| format!("open path p() {{ //\n {body} }}");
    for body in [
        "require revealed($lock);",
        "if coin.amount > 5 { require pays($e, 1); }",
        "require after(9) or pays($e, 1);",
        "require coin.amount < 5 or pays($e, 1);",
        "require not pays($e, 1);",
        "require pays($e, 1) == false;",
        "require pays($e, 1) == sends(0, $e, 1);",
    ] {
        warns(&path(body), "open_way");
    }
    for body in [
        "require pays($e, 1) or continues(1);",
        "if coin.amount > 5 { require sends(0, $e, 1); } else { require false; }",
        "require 2 of (after(9), pays($e, 1), sends(0, $e, 1));",
        "let paid = pays($e, 1); require paid;",
        "require tx.input_count == 1 and tx.outputs[0].address == $e;",
    ] {
        is_quiet(&path(body));
    }
}

#[test]
fn a_read_that_two_coins_could_count() {
    let path = |body: &str| format!("path p() {{ require signed($a);\n {body} //\n }}");
    for body in [
        "require tx.fee < 9;",
        "require tx.outputs[0].amount > 9;",
        "require tx.outputs_hash == $lock;",
        "require tx.input_count == 2 and tx.fee < 9;",
        "require tx.input_count == 1 or aged(1); require tx.fee < 9;",
        "if tx.fee > 9 { require tx.input_count == 1; }",
    ] {
        warns(&path(body), "shared_output");
    }
    for body in [
        "require tx.fee < 9; require 1 == tx.input_count;",
        "let fee = tx.fee; require tx.input_count == 1 and fee < 9;",
        "require aged(1) or tx.input_count == 1 and tx.fee < 9;",
        "require tx.coins[0].amount > tx.output_count;",
    ] {
        is_quiet(&path(body));
    }
}

#[test]
fn a_condition_that_no_spend_meets() {
    let path = |test: &str| format!("path p() {{ require signed($a);\n require {test}; //\n }}");
    for test in [
        "before(0)",
        "before(1) and after(4_294_967_295)",
        "aged(1) or after(4_294_967_296)",
        "aged(5_000_000_000)",
        "not (coin.amount > 0 or true)",
        "not not (coin.amount > 0 and false) or not (coin.amount > 1 or true)",
    ] {
        warns(&path(test), "never_met");
    }
    for test in [
        "before(1) or after(4_294_967_295)",
        "not (coin.amount > 0 and false)",
        "aged(1) or false and before(0)",
    ] {
        is_quiet(&path(test));
    }
}

#[test]
fn time_locks_that_leave_no_height() {
    let path = |first: &str, second: &str| {
        format!("path p() {{ require signed($a); {first}\n {second} //\n }}")
    };
    for (first, second) in [
        ("", "require after(100) and before(50);"),
        ("", "require before(100) and aged(1) and after(100);"),
        ("let h = 50; require before(h);", "require after(2 * h);"),
        (
            "require after(1) and after(9);",
            "require before(9) and before(99);",
        ),
        ("require after(100);", "require aged(1) or before(50);"),
        (
            "require after(100);",
            "if coin.amount > 5 { require before(50); }",
        ),
        (
            "if coin.amount > 5 { require before(50); }",
            "require after(100);",
        ),
        (
            "require after(100) or after(200) or false;",
            "require before(50);",
        ),
        (
            "if coin.amount > 5 { require after(100); } else { require false; }",
            "require before(50);",
        ),
        ("", "require 2 of (after(100), before(50));"),
        ("", "require aged(1) or after(100) and before(50);"),
        ("require after(5);", "require before(0);"),
    ] {
        warns(&path(first, second), "never_met");
    }
    for (first, second) in [
        ("", "require after(100) and before(101);"),
        ("", "require after(100) or before(50);"),
        ("", "require aged(100) and before(50);"),
        ("", "require 2 of (after(100), before(50), aged(1));"),
        (
            "require after(100) or aged(1);",
            "require before(50) or aged(2);",
        ),
        (
            "if coin.amount > 5 { require after(100); }",
            "else { require before(50); }",
        ),
        ("require after(100);", "if false { require before(50); }"),
        ("require after(coin.amount);", "require before(50);"),
    ] {
        is_quiet(&path(first, second));
    }
}

#[test]
fn a_key_or_its_hash_given_for_an_address() {
    let text = |comment: &str| {
        format!(
            "contract T(keys: [key; 2],\n to: [address; 2]) {{ {comment}
                path p(i: int) {{ require 1 of signed(keys) and pays(to[i], 1); }} }}"
        )
    };
    let warnings = |comment: &str, to: &str| {
        let defines = [("keys", "[$a, $b]"), ("to", &format!("[{to}]"))];
        let contract = compile_with(&text(comment), &options(&defines));
        let warnings = contract.script().warnings().iter();
        Vec::from_iter(warnings.map(|warning| warning.code().unwrap().to_owned()))
    };
    let public_key = key('b').public_key();
    let address = literal(Address::of_key(1, &public_key).0);
    let hash = literal(sha256(&public_key));

    for to in [
        "$a, $b",
        &format!("{address}, $b"),
        &format!("{hash}, {address}"),
    ] {
        assert_eq!(warnings("", to), ["key_as_address"], "{to}");
        assert_eq!(warnings("// allow: key_as_address", to), [""; 0]);
    }
    assert_eq!(warnings("", &format!("{address}, {address}")), [""; 0]);
}
