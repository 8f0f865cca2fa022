//! Compiling and running a program, for the other modules.

use proptest::test_runner::{Config, RngSeed};
use tollscript::{
    ErrorKind, Facts, Policy, Value, execute,
    lang::{Compiled, Diagnostic, Language, Options, Source, StandardHost, compile},
};

pub(crate) fn try_compile(language: Language, text: &str) -> Result<Compiled, Diagnostic> {
    compile(&Source::new("test", text), language, &Options::default())
}

pub(crate) fn compiled(language: Language, text: &str) -> Compiled {
    try_compile(language, text).unwrap_or_else(|error| panic!("{error}"))
}

/// A compile error as `line:column message`. Each must have a hint.
pub(crate) fn refusal(language: Language, text: &str) -> String {
    let error = try_compile(language, text).unwrap_err();
    assert!(error.hint().is_some(), "{error}");
    let place = error.location().unwrap();
    format!("{}:{} {}", place.line(), place.column(), error.message())
}

#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    pub(crate) line: usize,
    pub(crate) message: String,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Run {
    pub(crate) output: String,
    pub(crate) result: Result<Vec<Value>, Fault>,
}

pub(crate) fn run_with(program: &Compiled, policy: &Policy, stdin: &str, input: &str) -> Run {
    let host = StandardHost::new(stdin.as_bytes(), Vec::new())
        .with_input(input)
        .unwrap();
    let verdict = execute(
        program.bytecode(),
        &[],
        &host.over(&Facts::default()),
        policy,
    )
    .unwrap();
    let result = verdict
        .into_result()
        .map(|outcome| outcome.stack)
        .map_err(|rejection| Fault {
            kind: rejection.kind,
            line: program.location(rejection.offset).unwrap().line(),
            message: program
                .fault_message(rejection.offset, rejection.kind)
                .unwrap_or_default()
                .to_owned(),
        });
    Run {
        output: String::from_utf8(host.into_writer()).unwrap(),
        result,
    }
}

pub(crate) fn run(language: Language, text: &str, policy: &Policy) -> Run {
    run_with(&compiled(language, text), policy, "", "-1")
}

pub(crate) fn output(language: Language, text: &str) -> String {
    let Run { output, result } = run(language, text, &Policy::program());
    result.map(|_| output).unwrap()
}

/// A fault at run time as `line kind: message`.
pub(crate) fn fault(language: Language, text: &str) -> String {
    let Fault {
        kind,
        line,
        message,
    } = run(language, text, &Policy::program()).result.unwrap_err();
    format!("{line} {kind}: {message}")
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
