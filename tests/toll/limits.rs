//! Large contracts work, and those past a limit are refused.

use tollscript::{toll::Assets, wallet::Key};

use crate::support::*;

#[test]
fn nesting_up_to_the_limit_fits_a_threads_stack() {
    let nested = |opening: &str, core: &str, closing: &str, depth: usize| {
        format!("{}{core}{}", opening.repeat(depth), closing.repeat(depth))
    };
    let bodies = |depth: usize| {
        [
            format!("require {} > 0;", nested("1 * x + 1 * (", "x", ")", depth)),
            format!(
                "require {};",
                nested("x < 0 or x == 1 and (", "after(0)", ")", depth - 1)
            ),
            format!(
                "require {};",
                nested("x < 0 or x == 1 and true == (", "x > 0", ")", depth)
            ),
            format!("require {};", nested("1 of (x < 0, ", "x > 0", ")", depth)),
            format!("require {} > 0;", nested("max(0, ", "x", ")", depth)),
            format!("require {} != 0;", nested("-", "x", "", depth)),
            format!(
                "require {} != 0x;",
                nested(
                    "(0x ++ ",
                    "bytes(x)",
                    &format!("){}", "[0..8]".repeat(8)),
                    depth - 1
                )
            ),
            nested("if x > 0 { ", "require x > 0;", " }", depth),
        ]
    };
    for body in bodies(62) {
        let contract = compile(&format!("open path p(x: int) {{ {body} }}"));
        contract
            .spend(&Assets::new().argument("x", "1"), &facts(&contract))
            .expect(&body);
        assert!(contract.summary().paths[0].requires.is_some());
    }
    for body in bodies(63).into_iter().chain(bodies(5_000)) {
        let error = try_compile(
            &format!("open path p(x: int) {{ {body} }}"),
            &under(roomy()),
        )
        .unwrap_err();
        assert!(error.message().contains("limit of 64 levels"), "{error}");
    }
}

#[test]
fn a_long_run_is_no_nesting() {
    let each = |piece: &dyn Fn(usize) -> String| String::from_iter((1..=1_000).map(piece));
    for body in [
        format!("require x{} == 1001;", " + x".repeat(1_000)),
        format!("require x > 0{};", each(&|n| format!(" and x != -{n}"))),
        format!("require {} x == 1;", each(&|n| format!("x == -{n} or "))),
        format!("require {} x == 1;", each(&|n| format!("after({n}) or "))),
        format!("require 1000 of ({});", each(&|n| format!("x != -{n}, "))),
        each(&|n| format!("require after({n}) or x == 1;")),
        format!(
            "{} {{ }}",
            each(&|n| format!("if x == -{n} {{ require false; }} else "))
        ),
        format!(
            "let v0 = x; {} require v1000 == 1001;",
            each(&|n| format!("let v{n} = v{} + 1;", n - 1))
        ),
    ] {
        let contract = compile_with(
            &format!("open path p(x: int) {{ {body} }}"),
            &under(roomy()),
        );
        contract
            .spend(&Assets::new().argument("x", "1"), &facts(&contract))
            .unwrap();
    }
}

#[test]
fn a_chain_of_names_on_another_way_is_not_followed() {
    let lets = String::from_iter((1..=20_000).map(|n| format!("let v{n} = v{};", n - 1)));
    let contract = compile(&format!(
        "open path long() {{ let v0 = coin.amount; {lets} require pays(coin.address, v20000); }}
         open path short() {{ require pays(coin.address, coin.amount); }}"
    ));
    let lacks = missing(contract.spend(&Assets::new().path("short"), &facts(&contract)));
    assert!(lacks[0].contains("`pays(coin.address, coin.amount)`"));
}

#[test]
fn the_planner_stops_at_values_that_no_spend_could_afford() {
    let doubled = (1..=17).map(|n| format!("let v{n} = v{0} ++ v{0};", n - 1));
    let copies = (0..300).map(|n| format!("let c{n} = v17[{n}..1_000_000];"));
    let lets = String::from_iter(doubled.chain(copies));
    let contract = compile(&format!(
        "open path p(x: int) {{ if x > 0 {{ let v0 = bytes(x); {lets} }} }}"
    ));
    let lacks = missing(contract.spend(&Assets::new().argument("x", "1"), &facts(&contract)));
    assert!(lacks[0].contains("limit of 256 MiB"), "{lacks:?}");
}

#[test]
fn two_hundred_paths_and_forty_of_sixty() {
    let paths = String::from_iter(
        (0..200).map(|n| format!("path p{n}(x: int) {{ require signed($a) and x == {n}; }}")),
    );
    let contract = compile(&paths);
    assert_eq!(
        contract
            .spend(&holding("a").argument("x", "150"), &facts(&contract))
            .unwrap()
            .path,
        "p150"
    );

    let keys = Vec::from_iter((0..60).map(|n| Key::from_secret(&[n; 32])));
    let listed = Vec::from_iter(keys.iter().map(|key| literal(key.public_key()))).join(", ");
    let contract = compile(&format!("path p() {{ require 40 of signed({listed}); }}"));
    let assets = |count| {
        keys.iter()
            .rev()
            .take(count)
            .cloned()
            .fold(Assets::new(), Assets::key)
    };
    contract.spend(&assets(41), &facts(&contract)).unwrap();
    assert!(missing(contract.spend(&assets(39), &facts(&contract)))[0].ends_with("13 more)"));
}

#[test]
fn sizes_past_a_limit() {
    let doubling = |start: &str, count| {
        let lets = (1..count).map(|n| format!("let v{n} = v{0} ++ v{0};", n - 1));
        format!("let v0 = {start}; {}", String::from_iter(lets))
    };
    let copies = String::from_iter((0..130).map(|n| format!("let c{n} = v19 ++ bytes({n});")));
    let arguments = String::from_iter((0..256).map(|n| format!("a{n}: int, ")));
    for (text, limit) in [
        (
            "open path p(x: bytes[1_048_577]) { }".to_owned(),
            "1048576 bytes",
        ),
        (
            "open path p(x: bytes[..99999999999999999999]) { }".to_owned(),
            "1048576 bytes",
        ),
        (
            "contract T(a: [[key; 1000]; 1000]) { }".to_owned(),
            "1048576 bytes",
        ),
        (
            "state { a: bytes[1_048_576], b: int } open path p() { }".to_owned(),
            "1048576 bytes",
        ),
        (
            format!("open path p() {{ {} }}", doubling("0x01", 99)),
            "1048576 bytes",
        ),
        (
            format!("open path p(x: int) {{ {} }}", doubling("bytes(x)", 99)),
            "1048576 bytes",
        ),
        (
            format!("open path p() {{ {} {copies} }}", doubling("0x01", 20)),
            "4194304 parts",
        ),
        (
            format!(
                "open path p() {{ {} {} }}",
                doubling("0x01", 20),
                "require v19 == v19;".repeat(200)
            ),
            "4194304 parts",
        ),
        (format!("open path p({arguments}) {{ }}"), "255 arguments"),
        (
            format!(
                "open path p() {{ let x = coin.data{}; }}",
                "[0..0]".repeat(8)
            ),
            "8 `.` and `[]`",
        ),
        (";".repeat(1 << 20), "1048576 tokens"),
    ] {
        let error = try_compile(&text, &under(roomy())).unwrap_err();
        assert!(
            error.message().contains(&format!("limit of {limit}")),
            "{error}"
        );
    }
}
