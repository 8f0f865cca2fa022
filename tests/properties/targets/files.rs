//! Every reader of a file that is not source, each on the same bytes.

use std::{fmt::Display, io::BufReader};

use tollscript::{
    Engine, Mode, Value,
    cases::{BlockWriter, Case, CaseReader, Code, read_context, read_policy},
    lang::{decode_hex, decode_text},
    wallet::Key,
};

use super::assert_printable;

fn told<T>(result: Result<T, impl Display>) -> Option<T> {
    result
        .inspect_err(|error| assert_printable(&error.to_string()))
        .ok()
}

pub(super) fn files(input: &[u8]) {
    if let Some(text) = told(decode_text(input)) {
        text_files(&text);
    }
    if let Some(policy) = told(read_policy(input)) {
        assert_eq!(policy.validate(), Ok(()));
    }
    told(read_context(input));

    let cases = read_cases(input, 1 << 16);
    assert_eq!(
        read_cases(input, 3),
        cases,
        "the size of the buffer changed what was read"
    );
    cases.into_iter().take(4).for_each(case);
}

fn text_files(text: &str) {
    assert!(!text.contains('\r'));
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked
        .replace('\n', "\r\n")
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    // UTF-16 that holds a zero is refused as binary.
    if !text.contains('\0') {
        assert_eq!(decode_text(&utf16).as_deref(), Ok(text));
    }

    if let Some(bytes) = told(decode_hex(text)) {
        assert_eq!(decode_hex(&Value::binary(&bytes).to_string()), Ok(bytes));
    }
    if let Some(key) = told(text.parse::<Key>()) {
        assert!(
            text.to_lowercase()
                .contains(&Value::binary(&key.public_key()).to_string()[2..])
        );
    }
}

/// The cases up to the first error.
fn read_cases(file: &[u8], buffer_bytes: usize) -> Vec<Case> {
    let reader = told(CaseReader::new(BufReader::with_capacity(
        buffer_bytes,
        file,
    )));
    reader
        .into_iter()
        .flatten()
        .filter_map(told)
        .map(|(_, case)| case)
        .collect()
}

/// What was read can be written in both forms, read again and run.
fn case(mut case: Case) {
    let mut line = Vec::new();
    case.write_line(&mut line).unwrap();
    assert_eq!(
        read_cases(&line, 64),
        [case.clone()],
        "{}",
        String::from_utf8_lossy(&line)
    );

    let mut packed = BlockWriter::new(Vec::new()).unwrap();
    if told(packed.write(&case)).is_some() {
        let [again] = &read_cases(&packed.finish().unwrap(), 64)[..] else {
            panic!("{case:?} is lost")
        };
        let kept = |case: &Case| {
            (
                case.name.clone(),
                case.code.clone(),
                case.policy.clone(),
                case.context.clone(),
            )
        };
        assert_eq!((kept(again), again.mode), (kept(&case), Mode::Verify));
    }

    // The compilers have targets of their own.
    if matches!(case.code, Code::Bytecode { .. }) {
        let policy = case.policy.get_or_insert_default();
        policy.max_gas = policy.max_gas.min(20_000);
        if let Some(observed) = told(case.run(Engine::Adaptive)) {
            case.expect
                .mismatches(&observed)
                .iter()
                .for_each(|mismatch| assert_printable(mismatch));
        }
    }
}
