//! Each error, at its place and with a way to mend it.

use tollscript::Policy;

use crate::support::*;

const ARGUMENTS: &str = "x: int, k: key, d: digest, f: bytes[4], v: bytes[..40], w: bytes[..8]";

#[track_caller]
fn in_path(body: &str, message: &str, place: &str) {
    let text = format!(
        "contract T(keys: [key; 2], n: int) {{ state {{ s: int }} open path p({ARGUMENTS}) {{ {body} }} }}"
    );
    fails_with(
        &text,
        &options(&[("keys", "[$a, $b]"), ("n", "0")]),
        message,
        place,
    );
}

#[test]
fn syntax() {
    for (body, message, place) in [
        ("require x > 0 }", "expected `;` after this", "0"),
        ("require x = 0;", "expected `;`", "="),
        ("require 0 < x < 9;", "do not chain", "<"),
        ("require x > 0 && x < 9;", "no meaning", "&"),
        ("require x > 0; /* why */", "no meaning", "/"),
        ("require f == \"ab\ncd\";", "does not end", "\""),
        (r#"require f == "a\n";"#, "escape", "\\"),
        ("require f == 0xabc;", "whole bytes", "0xabc"),
        ("require x == 1e9;", "not a number", "1e9"),
        (
            "require x == 9223372036854775808;",
            "does not fit",
            "9223372036854775808",
        ),
        ("require x == not x;", "expected a value", "not"),
        ("require min(x x);", "expected `,` or `)`", "x"),
        ("requre x > 0;", "expected a statement", "requre"),
        ("let tx = 1;", "expected a name", "tx"),
        ("let y: int = 1;", "expected `=`", ":"),
        ("if x > 0 require true;", "expected `{`", "require"),
        ("require 1 of keys;", "expected `(`", "keys"),
    ] {
        in_path(body, message, place);
    }
    fails("hidden open path p() {}", "expected `path`", "open");
    fails("open path p(x: uint) {}", "expected a type", "uint");
    fails("open path p(x: bytes) {}", "expected `[`", ")");
    fails("contract T(x: [int; 0]) {}", "expected a size", "0");
    fails("state {} state {}", "expected `path`", "state");
    fails("toll 2; contract T() {}", "expected `1`", "2");
    fails(
        "contract T() { open path p() {} } contract U() {}",
        "expected a test or the end",
        "contract",
    );
    let contract = "contract T() { open path p() {} }";
    for (test, message, place) in [
        ("test draws { }", "expected text", "draws"),
        ("test \"t\" { acept p(); }", "expected `=`", "p"),
        ("test \"t\" { accept p; }", "expected `(`", ";"),
        ("test \"t\" { accept p() at \"x\"; }", "expected `;`", ")"),
    ] {
        fails(&format!("{contract} {test}"), message, place);
    }
    fails("// no contract", "expected `contract`", "");
    fails("contract T() {}", "has no path", "T");
}

#[test]
fn names() {
    for (body, message, place) in [
        ("require y > 0;", "no name `y`", "y"),
        ("if x > 0 { let y = 1; } require y > 0;", "no name `y`", "y"),
        ("let y = y;", "no name `y`", "y"),
        ("let x = 1;", "already taken", "x"),
        ("let y = 1; if x > 0 { let y = 2; }", "already taken", "y"),
        ("require sha3(f) == d;", "no function", "sha3"),
        ("require coin.value > 0;", "no field `value`", "value"),
        ("require tx.height > 0;", "no field `height`", "height"),
        ("require tx.outputs[0].id == d;", "no field `id`", "id"),
        (
            "require tx.coins[0].min_age == 1;",
            "no field `min_age`",
            "min_age",
        ),
        ("require state.t > 0;", "no field `t`", "t"),
        ("require continues(1, t: 1);", "no field `t`", "t"),
        ("require continues(1, s: 1, s: 2);", "given twice", "s"),
        ("require x.amount > 0;", "has no fields", "amount"),
        ("let c = coin;", "not a value", "coin"),
        ("let o = tx.outputs[0];", "not a value", "tx.outputs[0]"),
    ] {
        in_path(body, message, place);
    }
    fails("open path p() {} open path p() {}", "already taken", "p");
    fails(
        "state { s: int, s: key } open path p() {}",
        "already taken",
        "s",
    );
    let hides = "contract T(n: int) { open path p(n: int) {} }";
    fails_with(hides, &options(&[("n", "1")]), "already taken", "n");
    let typo = fails(
        "open path p(amount: int) { require amuont > 0; }",
        "no name",
        "amuont",
    );
    assert_eq!(typo.hint(), Some("did you mean `amount`?"));
}

#[test]
fn types() {
    for (body, message, place) in [
        ("require x;", "expected `bool`, found `int`", "x"),
        ("if f { }", "expected `bool`", "f"),
        ("require k == d;", "expected `key`, found `digest`", "d"),
        ("require f == k;", "expected `bytes`, found `key`", "k"),
        ("require f < f;", "expected `int`", "f"),
        ("require keys == keys;", "cannot be compared", "keys"),
        ("require signed(d);", "expected `key`", "d"),
        ("require signed(keys);", "expected `key`", "keys"),
        (
            "require signed(0xab);",
            "expected `key`, found `bytes[1]`",
            "0xab",
        ),
        ("require 1 of signed(d);", "expected `key`", "d"),
        ("require revealed(k);", "expected `digest`", "k"),
        ("require pays(k, 1);", "expected `address`", "k"),
        ("require attested(k, x);", "expected `bytes`", "x"),
        ("require member(d, true);", "has no bytes", "true"),
        ("require f ++ x == f;", "expected `bytes`", "x"),
        ("require len(k) == 32;", "expected `bytes`", "k"),
        ("require sha256(x) == d;", "takes no int", "x"),
        (
            "require int(w) == 0;",
            "expected `bytes[8]`, found `bytes[..8]`",
            "w",
        ),
        ("require key(f) == k;", "expected `bytes[32]`", "f"),
        ("require continues(1, s: f);", "expected `int`", "f"),
        ("require f[0] == 0;", "has no elements", "f"),
        ("require f[0..x] == f;", "must be a constant", "x"),
        (
            "require x of (after(1), aged(1));",
            "must be a constant",
            "x",
        ),
        (
            "require sends(x, coin.address, 1);",
            "must be a constant",
            "x",
        ),
        ("let a = [1, 2];", "only be a parameter", "[1, 2]"),
        ("require min(x) > 0;", "not the arguments", "min"),
        ("require pays(coin.address);", "not the arguments", "pays"),
        ("require continues();", "not the arguments", "continues"),
        ("require continues(1, 2);", "not the arguments", "continues"),
        ("require after(height: 1);", "not the arguments", "after"),
        ("if false { require x; }", "expected `bool`", "x"),
    ] {
        in_path(body, message, place);
    }
    fails("open path p(a: [int; 2]) {}", "only be a parameter", "a");
    for ty in ["bool", "bytes[..4]", "[int; 2]"] {
        fails(
            &format!("state {{ s: {ty} }} open path p() {{}}"),
            "cannot be a",
            "s",
        );
    }
}

#[test]
fn one_part_of_a_join_may_vary() {
    in_path("let j = v ++ f ++ w;", "vary in length", "w");
    in_path("let j = v ++ (f ++ w);", "vary in length", "f ++ w");
    in_path(
        "let j = f ++ v; let l = coin.data ++ j;",
        "vary in length",
        "j",
    );
}

#[test]
fn a_condition_stands_only_in_a_require() {
    in_path("require not signed(k);", "is a condition", "signed(k)");
    in_path(
        "require not (x > 0 and after(1));",
        "is a condition",
        "after(1)",
    );
    in_path("let late = after(1);", "is a condition", "after(1)");
    in_path("if aged(1) { }", "is a condition", "aged(1)");
    in_path(
        "require revealed(d) == true;",
        "is a condition",
        "revealed(d)",
    );
    in_path(
        "if 1 of (x > 0, x < 0) { }",
        "is a condition",
        "1 of (x > 0, x < 0)",
    );
}

#[test]
fn faults_among_constants() {
    for (body, message, place) in [
        ("let y = 1 / n;", "divides by 0", "1 / n"),
        (
            "if x > 0 { let y = 9223372036854775807 + 1 + x; }",
            "does not fit",
            "9223372036854775807 + 1",
        ),
        ("require x > 0 or keys[2] == k;", "out of range", "2"),
        (
            "require tx.outputs[n - 1].amount > 0;",
            "out of range",
            "n - 1",
        ),
        ("require f[2..5] == f;", "past the end", "f[2..5]"),
        ("require f[2..1] == f;", "out of range", "f[2..1]"),
        ("require not pays(coin.address, -1);", "negative", "-1"),
        ("require sends(-1, coin.address, 1);", "out of range", "-1"),
        (
            "require sends(4294967295, coin.address, 1);",
            "out of range",
            "4294967295",
        ),
        ("require n of signed(keys);", "0 of 2", "n"),
        ("require 3 of (after(1), aged(1));", "3 of 2", "3"),
    ] {
        in_path(body, message, place);
    }
}

#[test]
fn parameters() {
    let text = "contract T(limit: int, keys: [key; 2]) { path p() { require 1 of signed(keys) and aged(limit); } }";
    let keys = ("keys", "[$a, $b,]");
    compile_with(text, &options(&[("limit", " 1_000 "), keys]));
    fails_with(text, &options(&[keys]), "`limit` has no value", "limit");
    let typo = fails_with(
        text,
        &options(&[("limt", "1"), keys]),
        "no parameter `limt`",
        "T",
    );
    assert_eq!(typo.hint(), Some("did you mean `limit`?"));
    for (limit, message, place) in [
        ("0x01", "expected `int`, found `bytes[1]`", "0x01"),
        ("1,000", "expected the end", ","),
        ("1 + 1", "expected `int`", "1 + 1"),
        ("", "expected a value", ""),
    ] {
        fails_with(text, &options(&[("limit", limit), keys]), message, place);
    }
    fails_with(
        text,
        &options(&[("limit", "1"), ("keys", "[$a]")]),
        "an array of 1",
        "[$a]",
    );

    let bare = format!("[{}, $b]", hex::encode_upper(key('a').public_key()));
    let of = |keys| compile_with(text, &options(&[("limit", "1"), ("keys", keys)])).address(1);
    assert_eq!(of(&bare), of(keys.1));
}

#[test]
fn keys_that_nobody_or_anybody_can_sign_for() {
    let (zero, off_curve) = (literal([0; 32]), literal([2; 32]));
    in_path(&format!("require signed({zero});"), "small order", &zero);
    in_path(
        &format!("require attested({off_curve}, f);"),
        "off the curve",
        &off_curve,
    );
    in_path(
        "require signed(key(bytes(n) ++ bytes(n) ++ bytes(n) ++ bytes(n)));",
        "small order",
        "bytes(n) ++ bytes(n) ++ bytes(n) ++ bytes(n)",
    );
    let filler = format!("[$a, {zero}]");
    let by_index = "contract T(all: [key; 2]) { path p(i: int) { require signed(all[i]); } }";
    fails_with(
        by_index,
        &options(&[("all", &filler)]),
        "small order",
        "all",
    );
    let converted =
        "contract T(all: [bytes[32]; 2]) { path p(i: int) { require signed(key(all[i])); } }";
    fails_with(
        converted,
        &options(&[("all", &filler)]),
        "small order",
        "all[i]",
    );
}

#[test]
fn one_key_twice() {
    in_path(
        "require 2 of signed($a, $c, keys[0]);",
        "stands twice",
        "keys[0]",
    );
    in_path(
        "require 2 of (signed($a), after(1), signed(keys[0]));",
        "stands twice",
        "keys[0]",
    );
    in_path(
        "require signed($b) or signed(keys[1]);",
        "stands twice",
        "keys[1]",
    );
    let text = "contract T(all: [key; 2]) { path p() { require 1 of signed(all); } }";
    fails_with(
        text,
        &options(&[("all", "[$a, $a]")]),
        "stands twice",
        "all",
    );
    compile("path p() { require signed($a) and after(1) or signed($a) and aged(1); }");
}

#[test]
fn an_output_counted_twice() {
    let second = "continues(2)";
    for body in [
        "require pays($e, 1) and continues(2);",
        "require pays($e, 1); if x > 0 { } else { require continues(2); }",
        "if x > 0 { require pays($e, 1); } require after(1) or continues(2);",
        "require 2 of (pays($e, 1), after(1), continues(2));",
        "let paid = pays($e, 1) and x > 0; require paid; require continues(2);",
    ] {
        in_path(body, "second `pays` or `continues`", second);
    }
    in_path(
        "require sends(n, $e, 1) and sends(0, $d, 2);",
        "second `sends`",
        "sends(0, $d, 2)",
    );
    for body in [
        "if x > 0 { require pays($e, 1); } else { require continues(2); }",
        "require pays($e, 1) or continues(2);",
        "require 1 of (pays($e, 1), continues(2));",
        "require pays($e, 1) and not continues(2);",
        "require pays($e, 1) and sends(0, $e, 1) and sends(1, $e, 1);",
        "require pays($e, 1); if false { require continues(2); }",
        "require pays($e, 1); if x > 0 { require continues(2) and false; }",
    ] {
        compile(&format!("open path p(x: int) {{ {body} }}"));
    }
}

#[test]
fn an_attestation_that_could_be_a_spends() {
    for message in [
        "bytes(d)",
        "v",
        "coin.data",
        "\"label\" ++ v",
        "f ++ bytes(d)[4..32]",
    ] {
        in_path(
            &format!("require attested(k, {message});"),
            "32 bytes",
            message,
        );
    }
    let error = fails(
        "open path p(d: digest) { require attested($a, bytes(d)); }",
        "32",
        "bytes(d)",
    );
    assert!(error.hint().unwrap().contains("begin it with a label"));
    compile(
        "open path p(d: digest, v: bytes[..31]) { require attested($a, v) and attested($a, \"x\" ++ bytes(d) ++ v); }",
    );
}

#[test]
fn a_path_that_is_never_taken() {
    for (body, place) in [
        ("require n > 0;", "n > 0"),
        ("require after(1) and x > 0 and n > 0;", "n > 0"),
        (
            "if x > 0 { require false; } else { require n > 0; }",
            "n > 0",
        ),
        (
            "require 2 of (false, after(1), n > 0);",
            "2 of (false, after(1), n > 0)",
        ),
        ("let never = x > 0 and n > 0; require never;", "never"),
    ] {
        in_path(body, "`p` can never be taken", place);
    }
}

#[test]
fn what_the_policy_refuses() {
    let hidden = "hidden path p() { require signed($a); }";
    fails_with(
        hidden,
        &under(Policy::transaction()),
        "hidden path is a function",
        "p",
    );
    let long = format!(
        "open path p() {{ require coin.data == {}; }}",
        literal([1; 10_000])
    );
    fails(&long, "`max_script_bytes` allows 10000", "T");
    fails(
        &long.replace("open", "open hidden"),
        "bytes of witness",
        "p",
    );
    fails(
        "open path p(x: bytes[10_000]) { }",
        "10005 bytes of witness",
        "p",
    );
    let mut policy = Policy::standard();
    policy.deny = policy.deny.with(tollscript::Opcode::VerifySig);
    fails_with(hidden, &under(policy.clone()), "needs `verify_sig`", "p");
    fails_with(
        "path p() { require signed($a); }",
        &under(policy),
        "needs `verify_sig`",
        "T",
    );
    fails(
        &format!("path p() {{ {} }}", "require signed($a);".repeat(50)),
        "`max_gas` allows 1000000",
        "p",
    );

    let lets = String::from_iter((0..300).map(|n| format!("let v{n} = x + {n};")));
    let sum = String::from_iter((0..300).map(|n| format!(" + v{n}")));
    fails(
        &format!("open path p(x: int) {{ {lets} require 0{sum} > 0; }}"),
        "`max_variables` allows 256",
        "p",
    );
}
