use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};
use tollscript::{Machine, Mode, Script, Value, lang::explain};

use super::*;

fn rejection(script: &Compiled, witness: Option<&Compiled>, policy: &Policy) -> String {
    let mut machine = Machine::new();
    let witness_code = witness.map(Compiled::bytecode).unwrap_or_default();
    let verdict = machine.run(
        Mode::Verify,
        script.bytecode(),
        witness_code,
        &Facts::default(),
        policy,
    );
    explain(
        &verdict.unwrap().into_result().unwrap_err(),
        machine.state(),
        policy,
        script,
        witness,
    )
    .to_string()
}

#[test]
fn each_mistake_has_a_place_and_a_hint() {
    for (text, column, message, hint) in [
        ("1 DUP", 3, "unknown word", "`dup`"),
        ("1 Total ! Totl", 11, "unknown word", "`Total`"),
        ("Owner", 1, "unknown word", "--define Owner="),
        ("-5", 1, "unknown word", "`long -5`"),
        ("( a ( b ) )", 11, "unknown word", "do not nest"),
        (": f f ; f", 5, "unknown word", "`recurse`"),
        ("macro a b ; macro b 1 ; a", 9, "unknown word", "before it"),
        (": f remaindr ; f", 5, "unknown word", "`!`"),
        ("hidden : f remaindr ;", 12, "unknown word", "`!`"),
        ("def remaindr ;", 5, "unknown word", "`!`"),
        ("1 ( a", 3, "never ends", "`)`"),
        (".\" a", 1, "never ends", "some text"),
        (".\"a\"", 1, "one space", "some text"),
        ("int", 1, "lacks its value", "after it"),
        ("4294967296", 1, "not an int", "long"),
        ("int0 36", 6, "at most 35", "`int`"),
        ("long 9223372036854775808", 6, "not a long", "2^63"),
        ("0xabc", 1, "not a binary", "two of"),
        ("binary 2 AQID", 10, "3 bytes, not 2", "LENGTH"),
        ("1 if", 3, "never closed", "`then`"),
        ("[1, [2]", 1, "never closed", "`]`"),
        ("[1,]", 3, "element", "no comma"),
        ("then", 1, "out of place", "no `if`"),
        ("begin if until", 10, "out of place", "`then`"),
        ("if : f then ;", 8, "out of place", "no `if`"),
        (": f 1", 1, "no `;`", "NAME"),
        (": f : g ;", 5, "inside a function", "missing"),
        ("recurse", 1, "outside any function", "NAME"),
        ("macro a 1 macro b 2 ;", 1, "no `;`", "NAME"),
        ("macro a ; macro a ;", 17, "defined twice", "another name"),
        (": f ; : f ;", 9, "defined twice", "another name"),
        ("macro f 1 2 ; : f ;", 17, "already a macro", "another name"),
        (": f x @ ; : x ;", 13, "already a variable", "another name"),
        ("label a label a", 15, "defined twice", "another name"),
        ("label done jump dome", 17, "no label", "`done`"),
        (
            "label out : f jump out ;",
            20,
            "no label",
            "define the label",
        ),
        ("hidden 1", 1, "before `:`", "hidden :"),
    ] {
        let error = error(text);
        assert_eq!(error.location().unwrap().column(), column, "{error}");
        assert!(
            error.message().contains(message) && error.hint().unwrap().contains(hint),
            "{error}"
        );
    }
}

#[test]
fn doubtful_names_are_warnings() {
    let warnings = |text: &str| -> Vec<String> {
        script(text)
            .warnings()
            .iter()
            .map(Diagnostic::to_string)
            .collect()
    };
    assert!(warnings("1 Total ! 2 Total +! Total @").is_empty());
    assert!(
        warnings(": spare remaindr ; 1")[0]
            .starts_with("warning[unknown_word]: unknown word `remaindr`")
    );
    assert!(warnings("1 Total ! Totl @")[0].contains("did you mean `Total`?"));
    let many = warnings(
        &(0..50)
            .map(|number| format!("v{number} @ "))
            .collect::<String>(),
    );
    assert_eq!(
        (many.len(), many[20].as_str()),
        (21, "warning: 30 more warnings are not shown")
    );
}

#[test]
fn a_fault_is_shown_through_macros_and_calls() {
    let code = script("macro ratio / ;\n: f\t0 ratio 1 ;\n7 f call");
    let expected = "\
error[division_by_zero]: the divisor is zero
 --> test.fs:1:13
  |
1 | macro ratio / ;
  |             ^
  |
 ::: test.fs:2:7
  |
2 | : f    0 ratio 1 ;
  |          ----- in this use of the macro
  |
 ::: test.fs:3:5
  |
3 | 7 f call
  |     ---- called from here
  |
  = note: the stack, top last: 7  0
  = help: test the divisor first";
    assert_eq!(rejection(&code, None, &Policy::contract()), expected);
}

#[test]
fn limits_and_breaches_say_what_was_allowed() {
    let mut tight = Policy::contract();
    (
        tight.max_gas,
        tight.max_ram,
        tight.max_functions,
        tight.max_script_bytes,
    ) = (90_000, 320, 1, 60);
    for (text, policy, expected) in [
        ("begin 0 until", &tight, "`max_gas` allows 90000"),
        ("begin 1 0 until", &tight, "`max_ram` allows 320 bytes"),
        (
            ": f recurse call 1 ; f call",
            &tight,
            "calls are in progress",
        ),
        (": f ; : g 1 ;", &tight, "`max_functions` allows 1"),
        (": f ; f f", &tight, "allows 60; the script has 76"),
        ("2000 @", &tight, "from 1 to 1024"),
        ("1 host", &tight, "`host` is off"),
        ("hidden : f ; f call", &tight, "`include f`"),
        ("gas", &Policy::transaction(), "`deny` lists `gas`"),
        ("begin 1 until", &Policy::transaction(), "test.fs:1:9"),
        ("1 +", &tight, "`+` is ( x y -- z )"),
        (
            "1 or_die : f 1 or_die 0 or_die ; f call",
            &tight,
            "`or_die` is false\n --> test.fs:1:25",
        ),
        (
            "1 2 3 4 0x00 hash fail",
            &tight,
            "top last:\n            (1 more)\n            2\n",
        ),
        ("[1 2]", &tight, "is a `,` missing?"),
        ("", &tight, "the stack is empty"),
    ] {
        let shown = rejection(&script(text), None, policy);
        assert!(shown.contains(expected), "{shown}");
    }
    let lock = script("1");
    assert!(rejection(&lock, Some(&witness(&lock, "1\n2 +")), &tight).contains("witness.fs:2:3"));
    assert!(
        rejection(&Compiled::from_bytecode("a.hex", &[141, 255]), None, &tight)
            .contains("a.hex:2:1")
    );
}

#[test]
fn a_users_text_stays_text_and_long_lines_are_cut() {
    let padding = "1 ".repeat(50_000);
    let source = Source::new(
        "a\x1b[2J.fs",
        &format!("{padding}( \u{202e} ) \x1b]0\x07 {padding}"),
    );
    let error = compile(&source, Language::Forth, &Options::default()).unwrap_err();
    let plain = error.render(false);
    assert!(
        plain.len() < 1_000 && plain.contains(".fs:1:100007\n"),
        "{plain}"
    );
    assert!(
        plain
            .chars()
            .all(|letter| letter == '\n' || letter == ' ' || letter.is_ascii_graphic()),
        "{plain}"
    );
    assert!(error.render(true).contains("\x1b[1m") && !error.render(true).contains("\x1b[2J"));
}

#[test]
fn a_value_that_is_huge_by_sharing_is_shown_briefly() {
    let huge = (0..40).fold(Value::int(1), |half, _| Value::list([half.clone(), half]));
    assert!(show_value(&huge, 60).len() < 400);
}

const PIECES: &[&str] = &[
    ":", ";", "def", "macro", "hidden", "include", "if", "else", "then", "begin", "until", "while",
    "repeat", "label", "jump", "recurse", "int", "binary", "long", "[", "]", "a", "b", "a", "!",
    "@", "1", "0x", "(", ")", "%", ".\"", "\"", "\n", "\r", "\u{e9}", "\u{4e16}", "\u{301}", "\t",
    "\u{0}",
];

proptest! {
    #![proptest_config(Config { cases: 3_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_source_gives_valid_code_or_a_placed_error(pieces in vec(select(PIECES), 0..9)) {
        let lock = script("macro b 1 ; hidden : a b ;");
        let source = Source::new("any.fs", &pieces.join(" "));
        let options = Options::default();
        for result in [compile(&source, Language::Forth, &options), lock.compile_witness(&source, Language::Forth, &options)] {
            match result {
                Ok(code) => prop_assert_eq!(Script::new(code.bytecode()).check(&Policy::program()), Ok(())),
                Err(error) => prop_assert!(error.to_string().contains(&error.location().unwrap().to_string())),
            }
        }
    }
}
