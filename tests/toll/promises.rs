//! The compiler's promises, held against witnesses that are made by hand.

use tollscript::{
    Facts, Policy, Value,
    bytecode::Builder,
    crypto::sha256,
    execute,
    lang::{Language, Options, Source},
    toll::Contract,
    verify,
};

use crate::support::*;

/// The values of a witness without a function, the top one last.
fn values_of(witness: &[u8]) -> Vec<Value> {
    let outcome = execute(&[], witness, &Facts::default(), &Policy::standard());
    outcome.unwrap().into_result().unwrap().stack
}

fn accepts(contract: &Contract, values: &[Value], facts: &Facts) -> bool {
    let mut witness = Builder::new();
    values.iter().fold(&mut witness, Builder::value);
    verdict(contract, &witness.finish().unwrap(), facts).is_accepted()
}

fn list(length: usize) -> Value {
    Value::list(vec![Value::int(1); length])
}

#[test]
fn an_argument_must_have_its_type() {
    let bytes = |length: usize| Value::binary(&vec![1; length]);
    let cases = [
        ("int", bytes(8), vec![bytes(4), bytes(9), list(8)]),
        (
            "bool",
            Value::int(1),
            vec![Value::int(2), bytes(1), Value::long(1), list(4)],
        ),
        ("key", bytes(32), vec![bytes(31), bytes(33), list(32)]),
        ("bytes[0]", bytes(0), vec![bytes(1), list(0)]),
        ("bytes[..3]", bytes(3), vec![bytes(4), list(3), list(0)]),
    ];
    for (ty, good, bad) in cases {
        // With a place that no spend need reach, the check is made on the way into the digest.
        for body in ["", "if coin.amount < 0 { require signed($a); }"] {
            let contract = compile(&format!("open path p(x: {ty}) {{ {body} }}"));
            let facts = facts(&contract);
            assert!(
                accepts(&contract, std::slice::from_ref(&good), &facts),
                "{ty}"
            );
            for value in &bad {
                assert!(
                    !accepts(&contract, std::slice::from_ref(value), &facts),
                    "{ty} {value}"
                );
            }
        }
    }
}

#[test]
fn a_path_and_a_choice_must_be_in_range() {
    let ints = |numbers: &[u32]| Vec::from_iter(numbers.iter().copied().map(Value::int));
    let contract = compile("open path p() { } open path q() { require 1 of (true, true, true); }");
    let facts = facts(&contract);
    assert!(accepts(&contract, &ints(&[0]), &facts) && accepts(&contract, &ints(&[2, 1]), &facts));
    for values in [
        ints(&[0, 2]),
        ints(&[3, 1]),
        vec![Value::long(0)],
        vec![list(0)],
    ] {
        assert!(!accepts(&contract, &values, &facts), "{values:?}");
    }

    for place in ["", "if coin.amount < 0 { require signed($a); }"] {
        let contract = compile(&format!(
            "open path p() {{ require 2 of (true, false, true); {place} }}"
        ));
        assert!(accepts(&contract, &ints(&[1, 0, 1]), &facts));
        for flags in [[2, 0, 0], [1, 0, 0], [0, 0, 0], [1, 1, 0], [u32::MAX, 0, 3]] {
            assert!(!accepts(&contract, &ints(&flags), &facts), "{flags:?}");
        }
    }
}

#[test]
fn a_secret_has_32_bytes() {
    let contract = compile("open path p() { require revealed(sha256(\"short\")); }");
    assert!(!accepts(
        &contract,
        &[Value::binary(b"short")],
        &Facts::default()
    ));
    assert!(!accepts(&contract, &[list(32)], &Facts::default()));
}

#[test]
fn a_witness_of_the_wrong_shape_is_explained() {
    let contract = compile(
        "state { n: int }
        open path p(x: bool) { require state.n > 0; }
        open path q() { require revealed($lock) or 1 of (after(7), aged( // A day.
            8)); }",
    );
    let (int, facts) = (Value::int, facts(&contract));
    for (values, message) in [
        (vec![int(2)], "the number of no path"),
        (vec![int(2), int(0)], "a value of another type"),
        (vec![int(1), int(0)], "does not have the length of `state`"),
        (vec![int(2), int(0), int(1)], "no valid selection"),
        (vec![int(9), int(0), int(0), int(1)], "not have 32 bytes"),
        (vec![int(1), int(1), int(1)], "the `require` of `aged( 8)`"),
    ] {
        let mut witness = Builder::new();
        values.iter().fold(&mut witness, Builder::value);
        let verdict = verdict(&contract, &witness.finish().unwrap(), &facts);
        let rejection = verdict.into_result().unwrap_err();
        let script = contract.script();
        let told = script.fault_message(rejection.offset, rejection.kind);
        assert!(told.unwrap().contains(message), "{told:?}");
    }
}

fn pinning(body: &str) -> String {
    format!(
        "contract T(keys: [key; 2], halves: [bytes[16]; 2]) {{ state {{ s: key, h: digest }}
            path p(k: key, j: key, i: int, v: bytes[..9]) {{ {body} }} }}"
    )
}

fn pinning_options() -> Options {
    let half = literal([1; 16]);
    options(&[
        ("keys", "[$a, $b]"),
        ("halves", &format!("[{half}, {half}]")),
    ])
}

#[test]
fn a_pinned_signer_on_every_way_compiles() {
    for body in [
        "require signed(keys[i]);",
        "require signed(state.s);",
        "require signed(key(coin.data[0..32]));",
        "require signed(k) and k == state.s;",
        "require signed(k) and sha256(k) == digest(bytes(0) ++ bytes(0) ++ bytes(0) ++ bytes(0));",
        "require keys[i] == k; require signed(k);",
        "require signed(k); require i > 0 and sha256(k) == state.h;",
        "require member($root, k); if i > 0 { require signed(k); } else { require signed($a); }",
        "let leaf = bytes(i) ++ (bytes(k) ++ v); require member($root, leaf) and signed(k);",
        "require attested($a, \"key \" ++ bytes(k)) and (signed(k) or signed($b));",
        "require signed($a) or k == $b and signed(k);",
        "let same = k; require signed(same) and k == $a;",
        "require 2 of signed(k, $a, $b);",
        "require 2 of (signed($a), signed($b), after(5));",
        "if i > 0 { require false; } else { require signed($a); }",
        "if true { require signed($a); }",
        "require signed($a) or false;",
    ] {
        compile_with(&pinning(body), &pinning_options());
    }
}

#[test]
fn a_way_without_a_pinned_signer_is_an_error() {
    for body in [
        "",
        "require revealed($lock);",
        "require attested($a, \"yes\");",
        "require signed(k);",
        "require signed(k) and k == j;",
        "require signed(k) and bytes(k) == bytes(0) ++ bytes(0) ++ bytes(0) ++ bytes(0);",
        "require signed(k) and k != $a;",
        "require signed(k) and j == $a;",
        "require signed(k) and (k == $a or i > 0);",
        "require signed(k) and not (k == $a);",
        "require signed(k) and (k == $a or after(5));",
        "require 2 of (signed(k), k == $a, after(5));",
        "require signed(k); if i > 0 { require k == $a; } else { require k == $a; }",
        "if k == $a { require signed(k); } else { require false; }",
        "require signed(k) and member(sha256(v), k);",
        "require signed(k) and member($root, bytes(k)[0..16]);",
        "require signed(k) and attested(j, \"key \" ++ bytes(k));",
        "require signed(key(tx.coins[i].data[0..32]));",
        "require signed(key(bytes(sha256(bytes(coin.min_age)))));",
        "require signed(key(halves[i] ++ halves[i + 1]));",
        "require 2 of signed(k, j, $a);",
        "require 2 of (signed($a), after(5), aged(5));",
        "require signed($a) or true;",
        "if i > 0 { require signed($a); }",
    ] {
        fails_with(
            &pinning(body),
            &pinning_options(),
            "without a pinned signer",
            "p",
        );
    }
}

#[test]
fn the_error_shows_the_way() {
    let text = "path p(x: int) {
        if x == 1 { require signed($a); } else if x == 2 {
            require signed($b) or after(5);
        } else { require signed($c); } }";
    let shown = fails(text, "without a pinned signer", "p").to_string();
    let labels = [
        "when this is false",
        "when this is true",
        "when the spender chooses this",
    ];
    assert!(
        labels
            .map(|label| shown.find(label).expect(&shown))
            .is_sorted()
    );
}

#[test]
fn a_relayer_can_change_no_value() {
    let contract = compile(
        r#"path twice(note: bytes[..4], more: bytes[..4]) { require signed($a) and signed($a); }
        path alike(note: bytes[..4], more: bytes[..4]) { require signed($a) and signed($a); }
        path equal_keys(k: key) { require signed($b) and 1 of signed(k, $a); }
        path choose(x: int) {
            require 2 of signed($a, $b, $c);
            require revealed($lock) or x > 0 or after(0);
            if x < 0 { require 2 of (true, true, true); }
        }"#,
    );
    let facts = facts(&contract);
    let assets = holding("abc")
        .secret(SECRET)
        .argument("x", "1")
        .argument("k", filled("$a"));
    let assets = assets.argument("note", "0x01").argument("more", "0x");
    for path in ["twice", "equal_keys", "choose"] {
        let values = values_of(
            &contract
                .spend(&assets.clone().path(path), &facts)
                .unwrap()
                .witness,
        );
        assert!(accepts(&contract, &values, &facts));
        let mut known = vec![
            Value::binary(&SECRET),
            Value::binary(&[]),
            Value::binary(&[0; 64]),
            Value::nil(),
        ];
        known.extend(
            (0..4)
                .map(Value::int)
                .chain([Value::long(0), Value::long(2)])
                .chain(values.clone()),
        );
        let mut changed = Vec::new();
        for at in 0..values.len() {
            for other in &known {
                changed.push(
                    [
                        &values[..at],
                        std::slice::from_ref(other),
                        &values[at + 1..],
                    ]
                    .concat(),
                );
                changed.push([&values[..at], std::slice::from_ref(other), &values[at..]].concat());
            }
            for other in 0..at {
                let mut swapped = values.clone();
                swapped.swap(at, other);
                changed.push(swapped);
            }
            changed.push([&values[..at], &values[at + 1..]].concat());
        }
        for other in changed.iter().filter(|other| **other != values) {
            assert!(!accepts(&contract, other, &facts), "{path}: {other:?}");
        }
    }
}

#[test]
fn a_k_of_signed_takes_exactly_k_signatures_by_different_keys() {
    let contract = compile("path p() { require 2 of signed($a, $b, $c); }");
    let facts = facts(&contract);
    let signature = |letter| Value::binary(&key(letter).sign(&facts.tx_hash.unwrap()));
    let ([a, b, c], none) = (['a', 'b', 'c'].map(signature), Value::int(0));
    assert!(accepts(
        &contract,
        &[c.clone(), none.clone(), a.clone()],
        &facts
    ));
    assert!(!accepts(&contract, &[c, b, a.clone()], &facts));
    assert!(!accepts(
        &contract,
        &[none.clone(), a.clone(), a.clone()],
        &facts
    ));
    assert!(!accepts(&contract, &[none, Value::int(1), a], &facts));

    let contract = compile("path p(k: key) { require 2 of signed($a, k); }");
    let own = key('a').public_key();
    let digest = sha256(&[facts.tx_hash.unwrap(), own].concat());
    let at = |place: u32| {
        Value::binary(&key('a').sign(&sha256(&[&digest[..], &place.to_be_bytes()].concat())))
    };
    let witness = Builder::new()
        .value(&at(1))
        .value(&at(0))
        .binary(&own)
        .finish()
        .unwrap();
    let rejection = verdict(&contract, &witness, &facts)
        .into_result()
        .unwrap_err();
    assert_eq!(
        contract
            .script()
            .fault_message(rejection.offset, rejection.kind),
        Some("one key has signed twice")
    );
}

#[test]
fn a_bad_signature_stands_for_no_key_even_if_the_policy_lets_it_pass() {
    let contract = compile("path p(k: key) { require 2 of signed($a, k, $b); }");
    let (facts, own) = (facts(&contract), key('a').public_key());
    let digest = sha256(&[facts.tx_hash.unwrap(), own].concat());
    let at = |letter, place: u32| {
        key(letter).sign(&sha256(&[&digest[..], &place.to_be_bytes()].concat()))
    };
    let mut lax = Policy::standard();
    lax.strict_signatures = false;
    let is_accepted = |witness: &mut Builder| {
        let witness = witness.binary(&at('a', 0)).binary(&own).finish().unwrap();
        let verdict = verify(contract.script().bytecode(), &witness, &facts, &lax);
        verdict.unwrap().is_accepted()
    };
    assert!(is_accepted(Builder::new().binary(&at('b', 2)).int(0)));
    assert!(!is_accepted(
        Builder::new().binary(&[1; 64]).binary(&at('a', 1))
    ));
}

#[test]
fn the_plain_lock_is_a_keys_script() {
    let script = tollscript::transaction::key_script(&key('a').public_key());
    assert_eq!(
        compile("path p() { require signed($a); }")
            .script()
            .bytecode(),
        script
    );
}

#[test]
fn only_a_hidden_path_needs_functions_and_only_its_spend_reveals_it() {
    let has_key = |code: &[u8], letter| {
        code.windows(32)
            .any(|bytes| bytes == key(letter).public_key())
    };
    let paths = "path p() { require signed($a); }
        hidden path q() { require signed($b) and signed($b); }
        hidden path r() { require signed($b) and signed($c); }";
    let contract = compile(paths);
    let witness = contract
        .spend(&holding("b"), &facts(&contract))
        .unwrap()
        .witness;
    assert!(
        !has_key(contract.script().bytecode(), 'b')
            && has_key(&witness, 'b')
            && !has_key(&witness, 'c')
    );

    let plain = compile(&paths.replace("hidden", ""));
    let (script, facts) = (plain.script().bytecode(), facts(&plain));
    let witness = plain.spend(&holding("b"), &facts).unwrap().witness;
    assert!(
        verify(script, &witness, &facts, &Policy::transaction())
            .unwrap()
            .is_accepted()
    );
}

#[test]
fn names_comments_layout_tests_and_policy_change_no_byte() {
    let first = compile_with(
        "contract A(x: key) { path p(n: int) { let m = n + 1; require signed(x) and m > 2; } hidden path q() { require signed(x); } }",
        &options(&[("x", "$a")]),
    );
    let mut other = options(&[("owner", "$a")]);
    other.policy = Some(Policy::program());
    let text = "// A comment.\r\ntoll 1;\r\ncontract Other(owner: key,) {\r\n\tpath first(z: int) {\r\n let a = (z + 1);
        require signed(owner)\u{a0}and a > 2; } hidden path a() { require signed(owner); } } test \"t\" { }";
    let utf16 = Vec::from_iter(
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    let source = Source::from_bytes("other.toll", &utf16).unwrap();
    let second = tollscript::lang::compile(&source, Language::Toll, &other).unwrap();
    assert_eq!(first.script().bytecode(), second.bytecode());
}

#[test]
fn the_policy_is_held_to_the_exact_gas_and_ram_of_the_cheapest_spend() {
    for (text, argument) in [
        (
            "path p(x: int) { require signed($a) and x > 0 and aged(0); }",
            "1",
        ),
        (
            "hidden path p(x: bool) { require 2 of signed($a, $b, $c) and (revealed($lock) or x); }",
            "true",
        ),
        (
            "path p(x: key) { require 2 of signed($a, x, $c) and 2 of (true, signed($a), true); }",
            "$b",
        ),
        (
            "open path p(x: bytes[40]) { let y = x ++ x ++ x; require y[3..50] != y and sha256(y) != $lock; }",
            &literal([1; 40]),
        ),
        (
            "open path p(x: int) { require tx.outputs[x].amount > 0 and tx.coins[x].line != coin.id; }",
            "0",
        ),
    ] {
        let contract = compile(text);
        let facts = facts(&contract);
        let assets = holding("abc").argument("x", filled(argument));
        let witness = contract.spend(&assets, &facts).unwrap().witness;
        let outcome = verdict(&contract, &witness, &facts).into_result().unwrap();
        let with = |gas, ram| {
            let mut policy = Policy::standard();
            (policy.max_gas, policy.max_ram) = (gas, ram);
            under(policy)
        };
        compile_with(text, &with(outcome.gas_used, outcome.ram_peak));
        fails_with(
            text,
            &with(outcome.gas_used - 1, outcome.ram_peak),
            "`max_gas`",
            "p",
        );
        fails_with(
            text,
            &with(outcome.gas_used, outcome.ram_peak - 1),
            "`max_ram`",
            "p",
        );
    }
}
