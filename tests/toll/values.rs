//! Every form of expression and statement, on the VM and among constants.

use tollscript::{
    lang::Options,
    transaction::{Address, Chain},
};

use crate::support::*;

const MAX: &str = "9223372036854775807";
const MIN: &str = "-9223372036854775808";

/// `given` has a name, a type and a literal for each name in `test`. `truth` is `None` if the test
/// rejects. It is tried with arguments and again with parameters.
#[track_caller]
fn check(given: &[(&str, &str, &str)], test: &str, truth: Option<bool>) {
    let list =
        |each: fn(&(&str, &str, &str)) -> String| Vec::from_iter(given.iter().map(each)).join(", ");
    let declared = list(|(name, ty, _)| format!("{name}: {ty}"));
    let values = list(|(.., value)| value.to_string());
    let word = |wanted: bool| {
        if truth == Some(wanted) {
            "accept"
        } else {
            "refuse"
        }
    };
    let (yes, no) = (word(true), word(false));
    passes(&format!(
        "contract T() {{
            open path yes({declared}) {{ require {test}; }}
            open path no({declared}) {{ require not ({test}); }}
            open path named({declared}) {{ let it = {test}; require it; }}
        }}
        test \"\" {{ {yes} yes({values}); {no} no({values}); {yes} named({values}); }}"
    ));

    let defines = Vec::from_iter(given.iter().map(|(name, _, value)| (*name, *value)));
    let text = format!("contract T({declared}) {{ open path p() {{ require {test}; }} }}");
    match (try_compile(&text, &options(&defines)), truth) {
        (Ok(contract), Some(true)) => assert_eq!(contract.script().bytecode(), [0x8d], "{test}"),
        (Err(error), Some(false)) => assert!(error.message().contains("never be taken"), "{error}"),
        (Err(error), None) => assert!(error.hint().unwrap().contains("would reject"), "{error}"),
        (other, _) => panic!("{test}: {other:?}"),
    }
}

#[track_caller]
fn ints(x: &str, y: &str, test: &str, truth: Option<bool>) {
    check(&[("x", "int", x), ("y", "int", y)], test, truth);
}

#[test]
fn arithmetic() {
    for (x, y, test) in [
        (
            "7",
            "2",
            "x + y == 9 and x - y == 5 and y - x == -5 and x * y == 14",
        ),
        ("-7", "2", "x / y == -3 and x % y == -1"),
        ("7", "-2", "x / y == -3 and x % y == 1"),
        ("4_294_967_295", "1", "x + y == 4294967296 and x * 2 > x"),
        (MIN, "-1", "x % y == 0"),
        (
            "3",
            "-4",
            "min(x, y) == y and max(x, y) == x and min(y, x) == y and max(y, x) == x",
        ),
        ("3", "4", "-x == 0 - 3 and - -x == x and -x * y == -12"),
        (
            "10",
            "3",
            "x - y - 2 == 5 and x / y * y == 9 and x + y * 2 == 16 and (x + y) * 2 == 26",
        ),
        ("1", "1", "2 + 3 + x == 6 and 100 / 10 / 5 / x == 2"),
    ] {
        ints(x, y, test, Some(true));
    }
}

#[test]
fn overflow_and_division_by_zero_reject_even_under_not() {
    for (x, y, test) in [
        (MAX, "1", "x + y > 0"),
        (MAX, "1", "x + y - y > 0"),
        (MIN, "1", "x - y > 0"),
        (MAX, "2", "x * y > 0"),
        (MIN, "-1", "x / y > 0"),
        (MIN, "0", "-x > y"),
        ("1", "0", "x / y > 0"),
        ("1", "0", "x % y > 0"),
    ] {
        ints(x, y, test, None);
    }
}

#[test]
fn comparisons_are_signed() {
    for (x, y) in [(-1, 1), (1, 1), (1, -1)] {
        let all = [
            ("==", x == y),
            ("!=", x != y),
            ("<", x < y),
            ("<=", x <= y),
            (">", x > y),
            (">=", x >= y),
        ];
        for (sign, truth) in all {
            ints(
                &x.to_string(),
                &y.to_string(),
                &format!("x {sign} y"),
                Some(truth),
            );
        }
    }
}

#[test]
fn bools_stop_once_the_result_is_known() {
    ints("1", "0", "y != 0 and x / y > 0", Some(false));
    ints("1", "0", "y == 0 or x / y > 0", Some(true));
    ints(
        "1",
        "0",
        "x == 2 or y == 1 or x == 1 or x / y > 0",
        Some(true),
    );
    ints("1", "0", "x / y > 0 or y == 0", None);
    ints("1", "0", "not x == 2 and y == 0", Some(true));
    ints("1", "0", "x == 1 or x == 2 and y == 5", Some(true));
    let bools = [("p", "bool", "true"), ("q", "bool", "false")];
    check(&bools, "p != q and p == (not q)", Some(true));
    check(&bools, "not not q or q == p", Some(false));
}

#[test]
fn bytes() {
    let given = [
        ("f", "bytes[3]", "0x0102AB"),
        ("v", "bytes[..9]", r#""é\"\\""#),
    ];
    for test in [
        "len(f) == 3 and len(v) == 4 and v == 0xc3a9225c",
        "f ++ v ++ 0x ++ 0xff == 0x0102abc3a9225cff",
        "f[1..3] == 0x02ab and f[0..0] == \"\" and f[0..3] == f and v[1..2] == 0xa9",
        "f != v and f != 0x0102",
        "int(f ++ f ++ f[0..2]) == 72808564819427586",
        "sha256(f[0..0]) == 0xe3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
    ] {
        check(&given, test, Some(true));
    }
    check(&given, "v[0..5] == f", None);
}

#[test]
fn conversions() {
    ints(
        "-2",
        "258",
        "bytes(x) == 0xfffffffffffffffe and bytes(y)[6..8] == 0x0102",
        Some(true),
    );
    check(
        &[("b", "bytes[8]", "0x8000000000000000")],
        &format!("int(b) == {MIN}"),
        Some(true),
    );
    let given = [
        ("k", "key", "$a"),
        ("d", "digest", "$a"),
        ("to", "address", "$a"),
    ];
    check(
        &given,
        "key(bytes(d)) == k and digest(bytes(to)) == d and address(bytes(k)) == to",
        Some(true),
    );
    check(
        &given,
        "sha256(k) == sha256(d) and sha256(to) == sha256(bytes(k)) and $a == k",
        Some(true),
    );
}

#[test]
fn an_address_may_be_bech32m() {
    let text = Address([7; 32]).to_text(&Chain::new([0; 32]));
    let given = [("to", "address", text.as_str())];
    let test = format!(
        "to == {text} and \"{}\" == to and to == {}",
        text.to_uppercase(),
        literal([7; 32])
    );
    check(&given, &test, Some(true));

    let mistyped = text.replacen('q', "p", 1);
    let source = format!("open path p() {{ require pays({mistyped}, 1); }}");
    let error = fails(&source, "", &mistyped);
    assert_eq!(error.hint(), Some("copy the address again, whole"));

    let mut other_chain = Options::default();
    other_chain.address_prefix = Some("test".into());
    let source = format!("open path p() {{ require pays({text}, 1); }}");
    fails_with(&source, &other_chain, "address of the chain `toll`", &text);
}

#[test]
fn arrays_take_any_index() {
    passes(
        r#"contract T(n: [int; 3], b: [bytes[..3]; 3], f: [bool; 2], m: [[int; 2]; 2], keys: [[key; 2]; 2]) {
            open path int(i: int, is: int) { require n[i] == is; }
            open path not_int(i: int) { require not (n[i] == 0); }
            open path bytes(i: int, is: bytes[..3]) { require b[i] == is and b[1] == ""; }
            open path bool(i: int) { require f[i]; }
            open path nested(i: int, j: int, is: int) { require m[i][j] == is and m[1][0] == 3; }
            path group(i: int) { require 2 of signed(keys[i]); }
        }
        setup { n = [5, -6, 7]; b = [0x01, "", "abc"]; f = [false, true]; m = [[1, 2], [3, 4]]; }
        test "in range" {
            accept int(0, 5); accept int(1, -6); accept int(2, 7); refuse int(2, 5);
            accept bytes(0, 0x01); accept bytes(1, ""); accept bytes(2, "abc"); refuse bytes(0, 0x0100);
            refuse bool(0); accept bool(1);
            accept nested(0, 1, 2); accept nested(1, 1, 4); refuse nested(0, 2, 3);
            accept group(1) with keys[1]; refuse group(0) with keys[1];
        }
        test "out of range, also where the offset would wrap" {
            accept not_int(2); refuse not_int(3); refuse not_int(-1);
            refuse not_int(536870912); refuse not_int(4294967296);
        }"#,
    );
}

#[test]
fn facts() {
    passes(
        r#"contract T(bob: address) {
            open path of_coin() {
                require coin.amount == 70 and coin.data == "note" and coin.min_age == 3;
                require coin.line == sha256("line") and coin.id != coin.line;
                require tx.coins[0].address == coin.address and tx.coins[tx.index].id == coin.id;
                require tx.coins[0].line == coin.line and tx.coins[0].data == coin.data;
            }
            open path of_tx() {
                require tx.index == 0 and tx.input_count == 2 and tx.output_count == 2;
                require tx.fee == 9 and tx.gas > 24_000 and tx.outputs_hash != tx.chain;
                require tx.min_height == 4 and tx.max_height == 4_294_967_295;
                require tx.coins[1].amount == 30 and tx.outputs[0].address == bob;
                require tx.outputs[1].amount == 1 and tx.outputs[1].data == 0x01;
            }
            open path an_output(i: int) { require not (tx.outputs[i].amount < 0); }
            open path a_coin(i: int) { require not (tx.coins[i].amount < 0); }
        }
        test "" {
            coin.amount = 70; coin.data = "note"; coin.min_age = 3; coin.line = sha256("line");
            tx.min_height = 4;
            input(bob, 30); output(bob, 90); output(bob, 1, 0x01);
            accept of_coin(); accept of_tx();
            accept an_output(1); refuse an_output(2); refuse an_output(-1);
            // These would reach a coin's entry, and the paired output's.
            refuse an_output(1073741824); refuse an_output(3221225483);
            accept a_coin(1); refuse a_coin(2); refuse a_coin(2147483659);
        }"#,
    );
}

#[test]
fn state() {
    passes(
        r#"contract T() {
            state { count: int, owner: key, tag: bytes[2], to: address, root: digest, }
            path read() { require state.count == 5 and state.tag == "hi" and signed(state.owner); }
            open path negated() { require not (state.count == 4); }
            open path step() { require continues(1, tag: "ho", count: state.count + 1); }
            open path keep() { require continues(1); }
        }
        setup { state.count = 5; state.tag = "hi"; }
        test "the data is the fields in order" {
            accept read() with state.owner;
            pays(coin.address, 1, bytes(6) ++ bytes(state.owner) ++ "ho" ++ bytes(state.to) ++ bytes(state.root));
            accept step(); refuse keep();
            continues(1, count: 6);
            refuse step();
        }
        test "data of another length" {
            accept negated();
            coin.data = coin.data ++ 0x00;
            pays(coin.address, 1, coin.data);
            refuse negated(); refuse step(); accept keep();
        }"#,
    );
    passes(
        r#"contract T() { state { n: int } open path reset() { require not continues(1, n: 0); } }
        test "even if every field is named" { accept reset(); coin.data = ""; refuse reset(); }"#,
    );
}

#[test]
fn payments_as_requirements_and_as_bools() {
    let payments = [
        (
            "pays(bob, n)",
            "pays(bob, 5)",
            "pays(coin.address, 5); $; pays(bob, 5, 0x00)",
        ),
        (
            "pays(bob, n, \"x\")",
            "pays(bob, 5, \"x\")",
            "pays(bob, 5); $; pays(bob, 5, \"xy\")",
        ),
        (
            "continues(n)",
            "continues(5)",
            "pays(bob, 5, coin.data); $; pays(coin.address, 5)",
        ),
        (
            "sends(1, bob, n)",
            "sends(1, bob, 5)",
            "sends(0, bob, 5); $; output(bob, 5)",
        ),
    ];
    for (payment, made, wrong) in payments {
        let unpaid = "refuse yes(0); refuse named(0); accept no(0)";
        let wrong = wrong.replace('$', unpaid);
        passes(&format!(
            r#"contract T(bob: address) {{
                open path yes(n: int) {{ require {payment}; }}
                open path no(n: int) {{ require not {payment}; }}
                open path named(n: int) {{ let paid = {payment}; require paid; }}
            }}
            setup {{ coin.data = "some data of the coin"; }}
            test "missing" {{ {unpaid}; refuse no(-1); }}
            test "wrong" {{ {wrong}; {unpaid}; }}
            test "at least" {{
                {made};
                accept yes(5); accept yes(0); accept named(5); refuse no(5);
                refuse yes(6); refuse named(6); accept no(6);
                refuse yes(-1); refuse no(-1); refuse named(-1);
            }}"#
        ));
    }
    passes(
        r#"contract T(bob: address) { open path p() { require sends(0, bob, 5); } }
        test "it counts from the last input" {
            sends(0, bob, 5); accept p();
            input(bob, 1); refuse p();
            sends(0, bob, 5); accept p();
        }"#,
    );
}

#[test]
fn statements_run_in_order() {
    passes(
        r#"contract T() {
            open path unused(x: int) { let never_read = 1 / x; }
            open path branches(x: int, y: int) {
                let double = x * 2;
                if x == 1 { let z = double + 1; require y == z; }
                else if x == 2 { let z = double + 2; require y == z; }
                else if x == 3 { require false; }
                else { if y > 0 { require y == double; } }
                require double != 10;
            }
            open path known_test(x: int) { if 1 / x > 0 and false { require 1 / 0 == 0; } }
        }
        test "" {
            accept unused(1); refuse unused(0) at "1 / x";
            accept branches(1, 3); refuse branches(1, 4);
            accept branches(2, 6); refuse branches(2, 5);
            refuse branches(3, 6) at "false";
            accept branches(4, 8); refuse branches(4, 7); accept branches(4, 0);
            refuse branches(5, 0) at "double != 10";
            accept known_test(1); refuse known_test(0);
        }"#,
    );
}

#[test]
fn a_fault_that_constants_make_unreachable_is_no_error() {
    for body in [
        "if n != 0 { require x > 10 / n; }",
        "if n == 0 { } else { let y = 10 / n; require x > y; }",
        "require n == 0 or x > 10 / n;",
        "require not (n != 0 and x > 10 / n);",
        "if x > 0 { require n != 0; require x > 10 / n; }",
        "require x > 0 or (n != 0 and 10 / n > 1 and after(3));",
        "if n > 0 { require bytes(x)[n - 1..9] == 0x and pays(coin.address, n - 1); }",
    ] {
        let text = format!("contract T(n: int) {{ open path p(x: int) {{ {body} }} }}");
        compile_with(&text, &options(&[("n", "0")]));
    }
}

#[test]
fn the_names_of_functions_are_free() {
    passes(
        r#"toll 1;
        contract contract(key: key, min: int,) { path path(address: int, signed: int,) {
            require signed(key,) and min(min, address) == signed; // A trailing comma is allowed.
        } }
        test "" { min = 2; accept path(signed: 2, address: 3) with key; }"#,
    );
}
