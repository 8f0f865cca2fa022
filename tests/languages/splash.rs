//! SplashCode.

use tollscript::{
    ErrorKind, Facts, Opcode, Policy, Value,
    bytecode::decode,
    execute,
    lang::{Language::Splash, Options, Source},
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
