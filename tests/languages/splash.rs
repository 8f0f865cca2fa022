//! SplashCode.

use std::io;

use tollscript::{
    ErrorKind, Facts, Opcode, Policy, Value,
    bytecode::decode,
    execute,
    lang::{Language::Splash, Options, Source, StandardHost},
};

use crate::running::{compiled, fault, output, refusal, run, run_with};

fn uses(text: &str, opcode: Opcode) -> bool {
    decode(compiled(Splash, text).bytecode())
        .any(|instruction| instruction.unwrap().opcode == opcode)
}

#[test]
fn literals() {
    let text =
        r#" "a, b\, c\n" , PRINT,, -.5, PRINT, 1e3, PRINT, +7, PRINT, "", PRINT, FALSE, PRINT"#;
    assert_eq!(output(Splash, text), r"a, b, c\n-0.510007false");
}

#[test]
fn known_types_are_never_checked() {
    let counting = "0, 2.5, \"s\", MARK, \"a\", ROLL, 3, 1, ADD, ROLL, 3, 2, MUL, ROLL, 3, HASH, PRINT\n\
                    PICK, 3, 9, IF, FIN, ENDIF, GOTO, \"a\"";
    assert!(!uses(counting, Opcode::IsList) && !uses(counting, Opcode::Car));
    assert!(uses("1, ADD", Opcode::IsList));
}

#[test]
fn a_type_may_change_around_a_loop() {
    assert_eq!(
        output(
            Splash,
            "1, MARK, \"a\", PRINTLN, DUP, 0.25, IF, FIN, ENDIF, 0.5, MUL, GOTO, \"a\""
        ),
        "1\n0.5\n0.25\n"
    );
}

#[test]
fn input_may_have_any_type() {
    let program = compiled(Splash, "INPUT, PRINTLN, 2, DIV, PRINT");
    for (input, printed) in [
        ("7", "7\n3"),
        ("7f", "7\n3.5"),
        ("\"x\"", "x\n"),
        ("TRUE", "true\n"),
    ] {
        assert_eq!(
            run_with(&program, &Policy::program(), "", input).output,
            printed
        );
    }
}

#[test]
fn it_reads_the_context() {
    let mut facts = Facts::default();
    (facts.height, facts.total_coins, facts.caller) =
        (Some(u32::MAX), Some(5), Some(b"me".to_vec()));
    let program = compiled(
        Splash,
        "CALLER, \"me\", IF, HEIGHT, TOTAL_COINS, ADD, ENDIF",
    );
    let outcome = execute(program.bytecode(), &[], &facts, &Policy::transaction())
        .unwrap()
        .into_result();
    assert_eq!(
        outcome.unwrap().stack,
        [Value::list([Value::int(1), Value::long((1 << 32) + 4)])]
    );
}

#[test]
fn code_sizes_are_as_the_manual_says() {
    let size = |text: &str| -> usize { compiled(Splash, text).bytecode().len() };
    assert!((350..450).contains(&(size("\"\", HASH, HASH") - size("\"\", HASH"))));
    assert!(
        size(&format!(
            "TRUE, \"\", HASH, \"{}\", IF, ENDIF",
            "ab".repeat(32)
        )) < 60
    );
}

#[test]
fn faults() {
    assert_eq!(
        fault(Splash, "1, TRUE\nADD"),
        "2 failed: arithmetic needs two numbers"
    );
    assert_eq!(
        fault(Splash, "INPUT\nHASH"),
        "2 failed: `HASH` needs a STRING"
    );
    assert_eq!(
        fault(Splash, "1e308, 10\nMUL"),
        "2 failed: the result is not a finite FLOAT"
    );
    assert_eq!(
        fault(Splash, "9223372036854775807, 1\nADD"),
        "2 overflow: the result does not fit in an INT"
    );
    let printing = run(Splash, "TRUE\nPRINT", &Policy::transaction())
        .result
        .unwrap_err();
    assert_eq!(
        (printing.kind, printing.line),
        (ErrorKind::OpcodeForbidden, 2)
    );
}

#[test]
fn compile_errors() {
    assert_eq!(refusal(Splash, "1,\n add"), "2:2 unknown word `add`");
    assert_eq!(
        refusal(Splash, "1, \"a"),
        "1:4 a STRING starts with a double quote, and ends at the next one"
    );
    assert_eq!(
        refusal(Splash, "1e999"),
        "1:1 this number does not fit in 64 bits"
    );
    assert_eq!(
        refusal(Splash, "PICK, 0"),
        "1:7 `PICK` needs an INT from 1 to 4294967295 after it"
    );
    assert_eq!(
        refusal(Splash, "GOTO"),
        "1:1 `GOTO` needs a STRING after it"
    );
    assert_eq!(refusal(Splash, "1, 1, IF"), "1:7 this `IF` has no end");
    assert_eq!(
        refusal(Splash, "ENDFUNC"),
        "1:1 this `ENDFUNC` ends nothing"
    );
    assert_eq!(
        refusal(Splash, "MARK, \"a\"\nFUNC, \"a\", ENDFUNC"),
        "2:1 the label `a` is defined twice"
    );
}

#[test]
fn a_witness_holds_only_literals() {
    let witness = compiled(Splash, "").compile_witness(
        &Source::new("w", "1, DUP"),
        Splash,
        &Options::default(),
    );
    assert_eq!(witness.unwrap_err().location().unwrap().text(), "DUP");
}

#[test]
fn a_loop_checks_an_unknown_type_once() {
    let gas = |text: &str, rounds: u32| -> u64 {
        let program = compiled(Splash, &text.replace('#', &rounds.to_string()));
        let host = StandardHost::new(io::empty(), io::sink()).with_input(&rounds.to_string());
        let verdict = execute(program.bytecode(), &[], &host.unwrap(), &Policy::program());
        verdict.unwrap().into_result().unwrap().gas_used
    };
    // Each loop starts with a sum or a count, and its limit on top.
    for body in [
        "MARK, \"a\", DUP, ROLL, 3, ADD, ROLL, 2, 1, SUB, DUP, 0, IF, FIN, ENDIF, GOTO, \"a\"",
        "GOTO, \"a\", FUNC, \"a\", ROLL, 2, 1, ADD, ROLL, 2, PICK, 2, PICK, 2, IF, FIN, ENDIF, GOTO, \"a\", ENDFUNC",
        "MARK, \"a\", 1, SUB, DUP, 0, GREATER, TRUE, IF, GOTO, \"a\", ENDIF",
    ] {
        let per_round = |start: &str| -> u64 {
            let text = format!("{start}, {body}");
            gas(&text, 20) - gas(&text, 10)
        };
        for unknown in ["0, INPUT", "0, 1, 2, IF, DROP, \"none\", ENDIF, #"] {
            assert_eq!(per_round(unknown), per_round("0, #"), "{unknown}, {body}");
        }
    }
}

#[test]
fn a_loop_is_copied_for_the_type_that_its_words_suggest() {
    let per_round = |start: &str, step: &str, input: &str| -> u64 {
        let [few, many] = [10, 20].map(|rounds| {
            let text = format!(
                "{start}, {rounds}, MARK, \"a\", ROLL, 2, {step}, ROLL, 2\n\
                 1, SUB, DUP, 0, IF, FIN, ENDIF, GOTO, \"a\""
            );
            let host = StandardHost::new(io::empty(), io::sink()).with_input(input);
            let program = compiled(Splash, &text);
            let verdict = execute(program.bytecode(), &[], &host.unwrap(), &Policy::program());
            verdict.unwrap().into_result().unwrap().gas_used
        });
        many - few
    };
    for (step, input, known) in [
        ("1, ADD", "0.5", "0.5"),
        // The INT becomes a FLOAT in the first round.
        ("0.5, MUL", "3", "3f"),
        ("DUP, \"x\", IF, FIN, ENDIF", "\"y\"", "\"y\""),
        ("DUP, TRUE, IF, FIN, ENDIF", "FALSE", "FALSE"),
    ] {
        let (unknown, known) = (
            per_round("INPUT", step, input),
            per_round(known, step, input),
        );
        assert_eq!(unknown, known, "{step}");
    }
    // An `INPUT` in the loop is checked, but the sum stays bare. With a FLOAT it does not.
    let [bare, tagged] = ["3", "0.5"].map(|input| per_round("0", "INPUT, ADD", input));
    assert!(bare * 3 < tagged * 2, "{bare} {tagged}");
}

#[test]
fn bytes_order_and_verify() {
    assert_eq!(
        output(Splash, "0x6869, PRINT, 0X4A, PRINT, 0x, PRINT"),
        "hiJ"
    );
    assert_eq!(
        output(
            Splash,
            "-2, INPUT, LESS, PRINT, 1, 1, LESS, PRINT, INPUT, -2, GREATER, PRINT, VERIFY, PRINT"
        ),
        "truefalsetruefalse"
    );
    for (text, message) in [
        ("1, 2.0, LESS", "`LESS` and `GREATER` need two INTs"),
        ("FALSE, VERIFY", "the value before `VERIFY` is not TRUE"),
        ("1, VERIFY", "the value before `VERIFY` is not TRUE"),
        ("INPUT, VERIFY", "the value before `VERIFY` is not TRUE"),
        (
            "INPUT, 0x, 0x, VERIFY_SIG",
            "`VERIFY_SIG` needs three STRINGs",
        ),
        ("0x, 1, 0x, VERIFY_SIG", "`VERIFY_SIG` needs three STRINGs"),
    ] {
        assert_eq!(fault(Splash, text), format!("1 failed: {message}"));
    }
    assert_eq!(
        refusal(Splash, "0xabc"),
        "1:1 after `0x`, each byte is two of 0-9 and a-f"
    );
    assert_eq!(
        refusal(Splash, "TX_INT, -1"),
        "1:9 `TX_INT` needs an INT from 0 to 4294967295 after it"
    );
}

#[test]
fn fields_are_read_as_ints_or_strings() {
    let mut facts = Facts::default();
    facts.fields = vec![
        Value::int(u32::MAX),
        Value::long(-5),
        Value::binary(&[7; 9]),
        Value::list([]),
    ];
    let read = |text: &str| -> Result<Value, ErrorKind> {
        let verdict = execute(
            compiled(Splash, text).bytecode(),
            &[],
            &facts,
            &Policy::transaction(),
        );
        let outcome = verdict.unwrap().into_result().map_err(|why| why.kind)?;
        Ok(outcome.stack[0].clone())
    };
    let tagged = |tag: u32, payload: Value| Ok(Value::list([Value::int(tag), payload]));
    assert_eq!(read("TX_INT, 0"), tagged(1, Value::long(u32::MAX.into())));
    assert_eq!(read("TX_INT, 1"), tagged(1, Value::long(-5)));
    assert_eq!(read("TX_STRING, 2"), tagged(3, Value::binary(&[7; 9])));
    for text in ["TX_INT, 2", "TX_INT, 3", "TX_STRING, 3"] {
        assert_eq!(read(text), Err(ErrorKind::Failed));
    }
    assert_eq!(read("TX_INT, 4"), Err(ErrorKind::Unavailable));
}
