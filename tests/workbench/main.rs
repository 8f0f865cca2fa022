//! Traces, profiles, pages and the debugger, as library calls.

#![cfg(feature = "workbench")]

mod debugging;
mod page;
mod tracing;

use std::{fs, path::Path};

use tollscript::{
    Facts, Mode, Policy,
    lang::{Compiled, Language, Options, Source, StandardHost, compile},
    workbench::{Format, Printed, Session},
};

const INPUT: &[u8] = b"12\n18\n";

fn forth(name: &str, text: &str) -> Compiled {
    compile(
        &Source::new(name, text),
        Language::Forth,
        &Options::default(),
    )
    .unwrap()
}

/// A program in each language, and one as bare bytecode.
fn programs() -> Vec<Compiled> {
    let shipped = |name: &str| -> Compiled {
        let text = fs::read_to_string(
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("examples/languages")
                .join(name),
        );
        let language = Language::from_extension(name.rsplit('.').next().unwrap()).unwrap();
        compile(
            &Source::new(name, &text.unwrap()),
            language,
            &Options::default(),
        )
        .unwrap()
    };
    let fib = forth(
        "fib.fs",
        ": fib dup 2 < if else\ndup 1 - recurse call swap 2 - recurse call + then ;\n9 fib call",
    );
    let mut programs = vec![Compiled::from_bytecode("fib.hex", fib.bytecode()), fib];
    programs.extend(["collatz.shrek", "gcd.slg", "primes.nsg", "square_root.sc"].map(shipped));
    programs
}

fn watch<T>(script: &Compiled, policy: &Policy, watch: impl FnOnce(Session<'_>) -> T) -> T {
    let (printed, facts) = (Printed::default(), Facts::default());
    let host = StandardHost::new(INPUT, printed.clone())
        .with_input("2")
        .unwrap();
    watch(Session::new(Mode::Execute, script, None, &host.over(&facts), policy).showing(printed))
}

fn trace(script: &Compiled, format: Format) -> String {
    let mut out = Vec::new();
    watch(script, &Policy::program(), |session| {
        session.trace(format, &mut out).unwrap()
    });
    String::from_utf8(out).unwrap()
}
