//! SplashCode. A value whose type is known when compiling is a bare VM value; any other is tagged.

mod command;
mod guessing;
mod hex_digest;
mod locking;
mod loops;
mod lowering;
mod parser;
mod shape;
mod tagged;
mod types;

use self::command::Command;
use super::{
    compiled::Compiled, diagnostic::Diagnostic, emitter::Emitter, language::Language,
    listing::Listing, source::Source,
};
use crate::consensus::policy::Policy;

pub(super) fn compile(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    let commands = parser::parse(source, &mut out)?;
    let Some(with_copies) = loops::with_typed_copies(&commands, &mut out) else {
        return finish(&commands, out);
    };
    // The copies must not be what takes a program past a limit on its size.
    let Ok(fast) = finish(&with_copies, out) else {
        return compile_as_written(source);
    };
    if presets_outgrown(&fast) == 0 {
        return Ok(fast);
    }
    let smaller = compile_as_written(source)
        .ok()
        .filter(|plain| presets_outgrown(plain) < presets_outgrown(&fast));
    Ok(smaller.unwrap_or(fast))
}

/// How many of the presets for chains `code` is too long for.
fn presets_outgrown(code: &Compiled) -> usize {
    let size = code.bytecode().len() as u64;
    let presets = [Policy::transaction(), Policy::contract()];
    presets
        .iter()
        .filter(|preset| size > preset.max_script_bytes)
        .count()
}

fn compile_as_written(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    let commands = parser::parse(source, &mut out)?;
    finish(&commands, out)
}

fn finish(commands: &Listing<Command>, mut out: Emitter) -> Result<Compiled, Diagnostic> {
    lowering::lower(commands, &mut out)?;
    out.finish(Language::Splash)
}

pub(super) fn compile_witness(source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    for token in parser::tokens(source) {
        let literal = parser::literal(source, token)?.ok_or_else(|| {
            let hint =
                "a witness holds only INTs, FLOATs, STRINGs in double quotes, TRUE and FALSE";
            source
                .error(source.span_of(token), "this is not a literal")
                .with_hint(hint)
        })?;
        out.at(source.span_of(token))?.value(&literal.tagged());
    }
    out.finish(Language::Splash)
}

#[cfg(test)]
mod tests {
    use proptest::{
        collection::vec,
        prelude::*,
        sample::select,
        test_runner::{Config, RngSeed},
    };

    use super::*;
    use crate::{ErrorKind, Value, bytecode::Builder, execute, lang::StandardHost};

    /// Words on three values, which leave three. A count of rounds lies under them.
    const STEPS: &[&str] = &[
        "1, ADD",
        "PICK, 2, SUB",
        "PICK, 3, MUL",
        "ROLL, 2",
        "ROLL, 3",
        "PRINT",
        "DROP, 7",
        "DROP, PICK, 2",
        "DUP, 2, IF, DROP, \"two\", ENDIF",
        "DUP, PICK, 3, IF, GOTO, \"out\", ENDIF",
        "DUP, 3, IF, FIN, ENDIF",
        "DUP, 5, GREATER, TRUE, IF, 2, DIV, ENDIF",
        "DUP, 1, IF, GOTO, \"next\", ENDIF",
        "DUP, -1, IF, 0.5, MUL, ENDIF",
        "0.5, MUL",
        "DUP, 0.0, IF, PRINT, ENDIF",
        "INPUT, ADD",
        "DROP, INPUT",
        "DUP, \"two\", IF, HASH, ENDIF",
        "DUP, TRUE, IF, DROP, FALSE, ENDIF",
        "DUP, VERIFY",
    ];
    const ENTRIES: &[&str] = &[
        "",
        "1, ADD",
        "DROP, INPUT",
        "DROP, TRUE",
        "GOTO, \"next\"",
        "DROP, DROP",
    ];

    fn program() -> impl Strategy<Value = String> {
        (select(ENTRIES), vec(select(STEPS), 1..6)).prop_map(|(entry, steps)| {
            format!(
                "4, ROLL, 4, ROLL, 4, ROLL, 4, {entry}, MARK, \"again\", {}, MARK, \"next\"\n\
                 ROLL, 4, 1, SUB, DUP, 1, LESS, TRUE, IF, GOTO, \"out\", ENDIF\n\
                 ROLL, 4, ROLL, 4, ROLL, 4, GOTO, \"again\", MARK, \"out\"",
                steps.join(", ")
            )
        })
    }

    fn value() -> impl Strategy<Value = Value> {
        let tagged = |tag: u32, payload: Value| Value::list([Value::int(tag), payload]);
        let others = vec![
            Value::flag(true),
            Value::flag(false),
            Value::int(2),
            tagged(2, Value::long(i64::MIN)),
            tagged(2, Value::long(-1)),
            tagged(3, Value::binary(b"two")),
            tagged(3, Value::nil()),
            Value::binary(&[1, 1]),
            tagged(1, Value::int(1)),
            tagged(1, Value::list(vec![Value::int(1); 8])),
            tagged(2, Value::long(1 << 62)),
            tagged(3, Value::long(1)),
            Value::list([Value::int(1), Value::long(1), Value::long(1)]),
        ];
        let int = (-1..7_i64).prop_map(move |n| tagged(1, Value::long(n)));
        prop_oneof![int, select(others)]
    }

    /// Values of one kind, so that a guess at all of them often holds, or of several.
    fn values() -> impl Strategy<Value = Vec<Value>> {
        prop_oneof![value().prop_map(|value| vec![value; 3]), vec(value(), 3..5)]
    }

    fn result(
        program: &Compiled,
        witness: &[u8],
        input: &str,
    ) -> (Result<Vec<Value>, ErrorKind>, Vec<u8>) {
        let host = StandardHost::new(&b""[..], Vec::new());
        let host = host.with_input(input).unwrap();
        let verdict = execute(program.bytecode(), witness, &host, &Policy::program()).unwrap();
        let stack = verdict.into_result().map(|outcome| outcome.stack);
        (
            stack.map_err(|rejection| rejection.kind),
            host.into_writer(),
        )
    }

    proptest! {
        #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Config::default() })]

        #[test]
        fn copying_a_loop_never_changes_a_result(
            text in program(),
            values in values(),
            input in select(&["2", "0.5", "\"two\"", "TRUE"][..]),
        ) {
            let source = Source::new("test.sc", &text);
            let witness = values.iter().fold(&mut Builder::new(), Builder::value).finish().unwrap();
            let (fast, plain) = (compile(&source).unwrap(), compile_as_written(&source).unwrap());
            prop_assert_eq!(result(&fast, &witness, input), result(&plain, &witness, input));
        }
    }

    #[test]
    fn copies_never_take_a_script_past_the_size_of_a_preset() {
        for steps in [600, 4_000] {
            let body = "1, ADD, ".repeat(steps);
            let source = Source::new("test.sc", &format!("MARK, \"a\", {body} GOTO, \"a\""));
            assert_eq!(
                compile(&source).unwrap().bytecode(),
                compile_as_written(&source).unwrap().bytecode()
            );
        }
    }
}
