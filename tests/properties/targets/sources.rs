//! The compilers and the disassembler.

use tollscript::{
    Engine, ErrorKind, Facts, Machine, Mode, Policy, Script, Verdict,
    bytecode::decode,
    fuzzing::{Invariant, Spend},
    lang::{
        Compiled, Diagnostic, Language, Options, Source, StandardHost, compile, disassemble,
        explain,
    },
    toll::run_tests,
};

use super::assert_printable;

/// A witness's source may follow the script's, after this.
pub(super) const WITNESS_MARK: &[u8] = b"\n====\n";
/// A few macros can expand to megabytes, and running those would crowd out all else.
const LONGEST_RUN_CODE: usize = 1 << 16;

fn assemble(text: &str) -> Result<Vec<u8>, Diagnostic> {
    Ok(compile(
        &Source::new("listing", text),
        Language::Forth,
        &Options::default(),
    )?
    .bytecode()
    .into())
}

pub(super) fn round_trip(code: &[u8]) {
    let mut policy = Policy::program();
    (policy.max_gas, policy.max_ram) = (50_000, 64 << 10);
    let spend = Spend::new(code.into(), Vec::new(), policy);
    Invariant::EncodingRoundTrips
        .check(&spend, &Facts::default())
        .unwrap_or_else(|violation| panic!("{violation}"));

    let listing = disassemble(code);
    assert!(
        !listing.contains(|letter: char| letter.is_control() && letter != '\n'),
        "{listing:?}"
    );
    let valid = Script::new(code).check(&spend.policy).is_ok();
    match assemble(&listing) {
        Ok(again) => assert!(valid && again == code, "valid: {valid}\n{listing}"),
        Err(error) => assert!(!valid, "{error}\n{listing}"),
    }
    let described = Compiled::from_bytecode("bytes", code);
    assert_eq!(described.bytecode(), code);
    run_and_explain(&described, None, &spend.policy, Engine::Plain);
}

fn assert_well_told(diagnostic: &Diagnostic) {
    assert_printable(&diagnostic.render(false));
    if let Some(place) = diagnostic.location() {
        assert!(
            place.line() >= 1
                && place.column() >= 1
                && place.source().text().get(place.span()).is_some()
        );
    }
}

/// A compiler gives either a clear error, or valid bytecode that is mapped to its source.
fn checked(result: Result<Compiled, Diagnostic>) -> Option<Compiled> {
    let compiled = result.inspect_err(assert_well_told).ok()?;
    compiled
        .warnings()
        .iter()
        .take(8)
        .for_each(assert_well_told);
    let code = compiled.bytecode();
    if code.len() > LONGEST_RUN_CODE {
        return None;
    }
    assert_eq!(Script::new(code).check(&Policy::program()), Ok(()));
    for instruction in decode(code).flatten() {
        for place in compiled.locations(instruction.offset) {
            assert!(place.source().text().get(place.span()).is_some());
        }
    }
    Some(compiled)
}

#[derive(Debug, PartialEq)]
struct Ran {
    verdict: Verdict,
    printed: Vec<u8>,
}

fn run_and_explain(
    script: &Compiled,
    witness: Option<&Compiled>,
    policy: &Policy,
    engine: Engine,
) -> Ran {
    let host = StandardHost::new(
        &b"12\n-7\nword\n\xff\n99999999999999999999\n"[..],
        Vec::new(),
    );
    let mut facts = Facts::default();
    (facts.height, facts.total_coins, facts.caller) = (Some(5), Some(1 << 40), Some(b"me".into()));
    let mut machine = Machine::with_engine(engine);
    let witness_code = witness.map_or(&[][..], Compiled::bytecode);
    let verdict = machine
        .run(
            Mode::Verify,
            script.bytecode(),
            witness_code,
            &host.over(&facts),
            policy,
        )
        .unwrap();
    if let Verdict::Rejected(rejection) = &verdict {
        assert_well_told(&explain(
            rejection,
            machine.state(),
            policy,
            script,
            witness,
        ));
    }
    Ran {
        verdict,
        printed: host.into_writer(),
    }
}

pub(super) fn source(language: Language, input: &[u8]) {
    let mark = input
        .windows(WITNESS_MARK.len())
        .position(|window| window == WITNESS_MARK);
    let (text, witness_text) = mark.map_or((input, None), |at| {
        (&input[..at], Some(&input[at + WITNESS_MARK.len()..]))
    });
    let read = |name: &str, bytes: &[u8]| -> Option<Source> {
        Source::from_bytes(name, bytes)
            .inspect_err(assert_well_told)
            .ok()
    };
    let options = Options::default();
    let Some(source) = read("script", text) else {
        return;
    };
    let Some(script) = checked(compile(&source, language, &options)) else {
        return;
    };

    let resaved = Source::new(
        "script",
        &format!("\u{feff}{}", source.text().replace('\n', "\r\n")),
    );
    let again =
        compile(&resaved, language, &options).unwrap_or_else(|error| panic!("with CRLF: {error}"));
    assert_eq!(
        again.bytecode(),
        script.bytecode(),
        "line ends changed the code"
    );

    let witness = witness_text
        .and_then(|text| read("witness", text))
        .and_then(|source| checked(script.compile_witness(&source, language, &options)));
    let mut policy = Policy::program();
    policy.max_gas = 40_000 + 32 * script.bytecode().len() as u64;
    policy.max_ram = 2 << 20;
    let [plain, tuned] = [Engine::Plain, Engine::Tuned]
        .map(|engine| run_and_explain(&script, witness.as_ref(), &policy, engine));
    assert_eq!(plain, tuned);
    if let (Verdict::Rejected(rejection), Language::Shrek | Language::Nsg | Language::Slg, None) =
        (&plain.verdict, language, &witness)
    {
        // These have one type, so this fault could only be the lowering's.
        assert_ne!(rejection.kind, ErrorKind::TypeMismatch);
    }
    let mut narrow = Policy::transaction();
    narrow.max_gas = policy.max_gas;
    run_and_explain(&script, witness.as_ref(), &narrow, Engine::Adaptive);
}

/// A contract with parameters compiles only in its own tests, which make them up.
pub(super) fn toll(input: &[u8]) {
    source(Language::Toll, input);
    let Ok(text) = Source::from_bytes("contract", input) else {
        return;
    };
    let report = match run_tests(&text, &Options::default()) {
        Ok(report) => report,
        Err(error) => return assert_well_told(&error),
    };
    let failures = report.tests.iter().filter_map(|test| test.failure.as_ref());
    let told = failures.chain(&report.unreached).chain(&report.warnings);
    told.take(8).for_each(assert_well_told);
}
