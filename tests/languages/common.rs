//! What holds for all four languages.

use tollscript::{
    ErrorKind, Policy, Value,
    lang::{
        Language::{self, *},
        Options, Source, compile,
    },
};

use crate::running::{compiled, refusal, run};

fn fault_under_small_limits(language: Language, text: &str) -> ErrorKind {
    let mut policy = Policy::program();
    (policy.max_gas, policy.max_ram) = (1_000_000, 10_000);
    run(language, text, &policy).result.unwrap_err().kind
}

#[test]
fn an_endless_loop_runs_out_of_gas() {
    let loops = [
        (Splash, "MARK, \"a\", GOTO, \"a\""),
        (Shrek, "!S! SK!S!"),
        (Nsg, "while 1 do end"),
        (Slg, "JMP 1 0"),
    ];
    for (language, text) in loops {
        assert_eq!(
            fault_under_small_limits(language, text),
            ErrorKind::OutOfGas,
            "{language}"
        );
    }
}

#[test]
fn an_endless_push_runs_out_of_ram() {
    let loops = [
        (Splash, "MARK, \"a\", 1, GOTO, \"a\""),
        (Shrek, "!S! S SK!S!"),
        (Nsg, "while 1 do 1 end"),
        (Slg, "CALL 0"),
    ];
    for (language, text) in loops {
        assert_eq!(
            fault_under_small_limits(language, text),
            ErrorKind::OutOfRam,
            "{language}"
        );
    }
}

#[test]
fn constant_forward_jumps_run_in_a_transaction() {
    let programs = [
        (
            Splash,
            "GOTO, \"a\", FALSE, MARK, \"a\", \"x\", HASH, DUP, IF, TRUE, ENDIF",
            Value::int(1),
        ),
        (
            Shrek,
            "SRRRRRRR !R! SRR SRRRRRE SRRK!E! SK!E! R !E!",
            Value::int(3),
        ),
        (
            Nsg,
            "mem 9 store8 if mem load8 9 = do 4 else 5 end",
            Value::long(4),
        ),
        (
            Slg,
            "&end 4\n&n 1\nJMP &n &end\nPUSH 1\nPUSH 2",
            Value::int(2),
        ),
    ];
    for (language, text, top) in programs {
        assert_eq!(
            run(language, text, &Policy::transaction()).result,
            Ok(vec![top]),
            "{language}"
        );
    }
}

#[test]
fn an_empty_program_does_nothing() {
    for language in [Splash, Shrek, Nsg, Slg] {
        for text in ["", " \n\n"] {
            assert_eq!(
                run(language, text, &Policy::transaction()).result,
                Ok(vec![]),
                "{language}"
            );
        }
    }
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    let programs = [
        (Splash, "1, 2, ADD\n\nDUP, PRINTLN\n", &b""[..]),
        (Shrek, "SR R\n\n!E! SRK !E!\n", b"# caf\xe9"),
        (Nsg, "1 2 +\n\nprint\n", b"// caf\xe9"),
        (Slg, "&a %NEXT%\n\nPUSH %HERE%\n", b"// caf\xe9"),
    ];
    for (language, text, legacy_comment) in programs {
        let saved: [Vec<u8>; 8] = [
            format!("\u{feff}{text}").into(),
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.trim_end().into(),
            text.replace(' ', "\t").into(),
            text.replace(' ', "\u{a0}").into(),
            [text.as_bytes(), legacy_comment].concat(),
        ];
        for bytes in saved {
            let program = compile(
                &Source::from_bytes("test", &bytes).unwrap(),
                language,
                &Options::default(),
            );
            assert_eq!(
                program.unwrap().bytecode(),
                compiled(language, text).bytecode(),
                "{bytes:?}"
            );
        }
    }
}

#[test]
fn code_grows_linearly() {
    type Piece = fn(usize) -> String;
    let programs: [(Language, Piece); 4] = [
        (Splash, |n| {
            format!("{n}, MARK, \"m{n}\", DUP, 1, IF, GOTO, \"m0\", ENDIF\n")
        }),
        (Shrek, |_| "SR E K!S!\n".to_owned()),
        (Nsg, |n| format!("if {n} load8 do 1 print end\n")),
        (Slg, |n| {
            format!("INP &v{n}\nCALL &v{n}\nRET 0\n#print_declarated_variables\n")
        }),
    ];
    for (language, piece) in programs {
        let size = |pieces: usize| -> usize {
            compiled(language, &(0..pieces).map(piece).collect::<String>())
                .bytecode()
                .len()
        };
        assert!(size(2_000) < size(500) * 9 / 2, "{language}");
    }
}

#[test]
fn blocks_nest_deeply() {
    let nested = |open: &str, body: &str, close: &str| -> String {
        open.repeat(10_000) + body + &close.repeat(10_000)
    };
    let programs = [
        (Nsg, nested("if 1 do ", "7 print ", "end ")),
        (Splash, nested("1, 1, IF\n", "7, PRINTLN\n", "ENDIF\n")),
    ];
    for (language, text) in programs {
        assert_eq!(run(language, &text, &Policy::program()).output, "7\n");
    }
}

#[test]
fn a_huge_program_is_refused() {
    assert!(
        refusal(Slg, &"\n".repeat((1 << 22) + 1))
            .ends_with("past the limit of 4194304 commands here")
    );
}
