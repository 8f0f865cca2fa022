//! The tests in a contract's file.

use tollscript::{
    Policy,
    crypto::{Scheme, SignatureScheme, Signed},
    lang::{Diagnostic, Options, Source},
    toll::{TestReport, run_tests},
};

use crate::support::{options, under};

const CONTRACT: &str = "contract T(alice: key, limit: int) {
    path draw(amount: int) {
        require signed(alice);
        require amount <= limit;
        if amount > 5 { require aged(1); }
    }
    hidden path other() { require signed(alice) and after(9); }
}";

fn report(tests: &str, options: &Options) -> TestReport {
    run_tests(
        &Source::new("t.toll", &format!("{CONTRACT}\n{tests}")),
        options,
    )
    .unwrap()
}

fn failure(body: &str) -> Option<Diagnostic> {
    let tests = format!("setup {{ limit = 9; }} test \"t\" {{ {body} }}");
    report(&tests, &Options::default()).tests.remove(0).failure
}

#[test]
fn a_refusal_comes_from_the_vm_and_names_its_require() {
    for (body, code, place) in [
        ("accept draw(10) with alice;", "failed", "amount <= limit"),
        (
            "accept draw(1) with key(\"mallory\");",
            "bad_signature",
            "signed(alice)",
        ),
        ("accept other() with alice;", "failed", "after(9)"),
        (
            "refuse draw(6) with alice at \"limit\";",
            "failed",
            "aged(1)",
        ),
    ] {
        let failure = failure(body).unwrap();
        assert_eq!(
            (failure.code(), failure.location().unwrap().text()),
            (Some(code), place)
        );
        assert!(
            failure
                .message()
                .contains(&format!("the `require` of `{place}`")),
            "{failure}"
        );
    }
    assert!(failure("refuse draw(6) with alice at \"aged\";").is_none());
}

#[test]
fn a_mistake_in_a_test_fails_it() {
    for (body, message) in [
        ("refuse draw(1) with alice;", "is accepted"),
        ("refuse draw(1) with alcie;", "no name `alcie`"),
        ("refuse drow(1);", "no path `drow`"),
        ("refuse draw();", "not the path's arguments"),
        ("refuse draw(sum: 1);", "not the path's arguments"),
        ("refuse draw(true);", "expected `int`"),
        ("refuse draw(1) with after(1);", "no evidence"),
        (
            "refuse draw(1) with revealed(sha256(\"x\"));",
            "does not have the secret",
        ),
        ("limt = 1; refuse draw(1);", "cannot set this"),
        ("coin.amount = -1; refuse draw(1);", "out of range"),
        ("refuse draw(1 / tx.index);", "divides by 0"),
        ("limit = coin.amount; refuse draw(1);", "not known here"),
        ("refuse draw(1); limit = 1;", "holds for a whole test"),
        ("pay(1); refuse draw(1);", "adds nothing"),
        (
            "sends(999, coin.address, 1); refuse draw(1);",
            "limit of 256",
        ),
        ("coin.amount = 1;", "tries no spend"),
    ] {
        let failure = failure(body).expect(body);
        assert!(
            failure.message().contains(message) && failure.hint().is_some(),
            "{failure}"
        );
    }
}

#[test]
fn an_array_in_a_test_has_its_parameters_length() {
    let text = "contract T(n: [int; 2]) { open path p() { } } test \"t\" { n = [1]; accept p(); }";
    let mut report = run_tests(&Source::new("t.toll", text), &Options::default()).unwrap();
    let failure = report.tests.remove(0).failure.unwrap();
    assert_eq!(failure.hint(), Some("give 2 elements"));
}

#[test]
fn a_test_makes_up_only_so_many_values() {
    let text = "contract T(all: [digest; 32_768]) { open path p() { } } test \"t\" { accept p(); }";
    let mut report = run_tests(&Source::new("t.toll", text), &Options::default()).unwrap();
    let failure = report.tests.remove(0).failure.unwrap();
    assert!(failure.message().contains("limit of 4096"), "{failure}");
}

#[test]
fn a_spend_that_no_block_can_hold_is_not_accepted() {
    let spend = "tx.min_height = 9; accept other() with alice;";
    assert!(failure(&format!("tx.max_height = 9; {spend}")).is_none());
    let failure = failure(&format!("tx.max_height = 8; {spend}")).unwrap();
    assert!(failure.message().contains("no block can hold"), "{failure}");
}

#[test]
fn a_test_works_out_only_so_many_bytes() {
    // Each `let` doubles the data, up to half a MiB.
    let mut body = String::from("coin.data = 0x00; let part0 = coin.data[0..1];");
    for power in 0..19 {
        body += &format!("let part{} = part{power} ++ part{power};", power + 1);
    }
    body += "coin.data = part19;";
    let sum = |terms: usize| vec!["len(bytes(sha256(coin.data)))"; terms].join(" + ");
    let spend = "accept draw(1) with alice;";

    let within = failure(&format!("{body} let n = {}; {spend}", sum(2)));
    assert!(within.is_none(), "{within:?}");
    let past = failure(&format!("{body} let n = {}; {spend}", sum(513))).unwrap();
    assert!(past.message().contains("too long to work out"), "{past}");
}

#[test]
fn no_key_is_made_up_for_a_chains_own_scheme() {
    struct Own;
    impl SignatureScheme for Own {
        fn name(&self) -> &'static str {
            "own"
        }
        fn verify(&self, _: Signed<'_>) -> bool {
            false
        }
    }
    let mut policy = Policy::standard();
    policy.scheme = Scheme::new(&Own);
    let tests = "test \"t\" { limit = 9; accept draw(1) with alice; }";
    let failure = report(tests, &under(policy)).tests.remove(0).failure;
    assert_eq!(failure.unwrap().message(), "no key can be made up for own");
}

#[test]
fn a_parameter_comes_from_the_test_the_setup_or_a_define() {
    let tests = "test \"own\" { limit = 1; refuse draw(2) with alice; } test \"given\" { accept draw(2) with alice; }";
    let passed =
        |report: TestReport| Vec::from_iter(report.tests.iter().map(|test| test.failure.is_none()));
    assert_eq!(passed(report(tests, &Options::default())), [true, false]);
    assert_eq!(
        passed(report(tests, &options(&[("limit", "2")]))),
        [true, true]
    );
    assert_eq!(
        passed(report(
            &format!("{tests} setup {{ limit = 2; }}"),
            &options(&[("limit", "0")])
        )),
        [true, true]
    );
}

#[test]
fn what_no_test_reaches_is_reported() {
    let unreached = |body: &str| {
        let report = report(
            &format!("test \"t\" {{ limit = 9; {body} }}"),
            &Options::default(),
        );
        Vec::from_iter(
            report
                .unreached
                .iter()
                .map(|warning| warning.location().unwrap().line()),
        )
    };
    assert_eq!(unreached("refuse draw(6);"), [4, 5, 7]);
    assert_eq!(unreached("accept draw(1) with alice;"), [5, 7]);
    assert_eq!(
        unreached("refuse draw(10) with alice; refuse other();"),
        [5]
    );
    assert_eq!(
        unreached("refuse draw(6) with alice; refuse other();"),
        [0; 0]
    );
}

#[test]
fn the_report_warns_of_an_invisible_character() {
    let tests = "test \"t\" { limit = 9; accept draw(1) with alice; } // \u{202e}";
    let warnings = report(tests, &Options::default()).warnings;
    let codes: Vec<_> = warnings.iter().map(Diagnostic::code).collect();
    assert_eq!(codes, [Some("invisible_character")]);
}
