//! Contracts, keys and transactions for the tests.

use tollscript::{
    Facts, Policy, Verdict,
    crypto::sha256,
    lang::{Diagnostic, Options, Source},
    toll::{Assets, Contract, SpendError, run_tests},
    transaction::{
        Address, Body, Chain, Coin, Input, Output, Transaction, TransactionFile, Unlock,
    },
    verify,
    wallet::{Key, MerkleTree},
};

pub(crate) const SECRET: [u8; 32] = [9; 32];

/// The key that a source calls `$a`, `$b` and so on.
pub(crate) fn key(letter: char) -> Key {
    Key::from_secret(&[letter as u8; 32])
}

pub(crate) fn literal(bytes: impl AsRef<[u8]>) -> String {
    format!("0x{}", hex::encode(bytes))
}

/// The leaves under `$root`: the keys `a` to `c`.
pub(crate) fn leaves() -> Vec<[u8; 32]> {
    ('a'..='c').map(|letter| key(letter).public_key()).collect()
}

/// `text` with hex for `$a` to `$e`, for `$lock`, which is the digest of [`SECRET`], and for `$root`.
pub(crate) fn filled(text: &str) -> String {
    if !text.contains('$') {
        return text.into();
    }
    let text = text
        .replace("$lock", &literal(sha256(&SECRET)))
        .replace("$root", &literal(MerkleTree::new(leaves()).root()));
    ('a'..='e').fold(text, |text, letter| {
        text.replace(&format!("${letter}"), &literal(key(letter).public_key()))
    })
}

pub(crate) fn options(defines: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    options.defines.extend(
        defines
            .iter()
            .map(|(name, value)| (name.to_string(), filled(value))),
    );
    options
}

pub(crate) fn under(policy: Policy) -> Options {
    let mut options = Options::default();
    options.policy = Some(policy);
    options
}

/// The standard policy, with room for large contracts.
pub(crate) fn roomy() -> Policy {
    let mut policy = Policy::standard();
    (policy.max_script_bytes, policy.max_gas, policy.max_ram) = (1 << 24, 1 << 40, 1 << 28);
    policy
}

/// `text` is a contract, or just its paths.
pub(crate) fn try_compile(text: &str, options: &Options) -> Result<Contract, Diagnostic> {
    let text = match text.contains("contract") {
        true => filled(text),
        false => format!("contract T() {{ {} }}", filled(text)),
    };
    Contract::compile(&Source::new("t.toll", &text), options)
}

#[track_caller]
pub(crate) fn compile_with(text: &str, options: &Options) -> Contract {
    try_compile(text, options).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub(crate) fn compile(text: &str) -> Contract {
    compile_with(text, &Options::default())
}

/// The error has `message`, points at `place`, and says how to mend it.
#[track_caller]
pub(crate) fn fails_with(text: &str, options: &Options, message: &str, place: &str) -> Diagnostic {
    let Err(error) = try_compile(text, options) else {
        panic!("this compiles: {text}");
    };
    assert!(
        error.message().contains(message),
        "no {message:?} in\n{error}"
    );
    assert_eq!(error.location().unwrap().text(), filled(place), "{error}");
    assert!(error.hint().is_some(), "{error}");
    error
}

#[track_caller]
pub(crate) fn fails(text: &str, message: &str, place: &str) -> Diagnostic {
    fails_with(text, &Options::default(), message, place)
}

/// Every test in the file passes.
#[track_caller]
pub(crate) fn passes(text: &str) {
    let report = run_tests(&Source::new("t.toll", &filled(text)), &Options::default());
    let report = report.unwrap_or_else(|error| panic!("{error}"));
    assert!(!report.tests.is_empty());
    for test in report.tests {
        if let Some(failure) = test.failure {
            panic!("{}\n{failure}", test.name);
        }
    }
}

pub(crate) fn holding(letters: &str) -> Assets {
    letters.chars().map(key).fold(Assets::new(), Assets::key)
}

/// At height 500, a coin of 1,000 from height 100 pays 990 to the key `e`.
pub(crate) fn draft(contract: &Contract) -> TransactionFile {
    let output = Output::new(contract.address(1), 1_000);
    let coin = Coin {
        id: [1; 32],
        output,
        height: 100,
        line: [2; 32],
    };
    let body = Body {
        inputs: vec![Input {
            coin: coin.id,
            gas_limit: 1_000_000,
            min_age: 0,
        }],
        outputs: vec![Output::new(Address::of_key(1, &key('e').public_key()), 990)],
        ..Body::default()
    };
    let unlocks = vec![Unlock {
        policy: 1,
        script: Vec::new(),
        witness: Vec::new(),
    }];
    TransactionFile::new(
        Chain::new([3; 32]),
        500,
        Transaction { body, unlocks },
        [coin],
    )
}

pub(crate) fn facts_of(file: &TransactionFile) -> Facts {
    file.spending().unwrap().facts(0, file.height).unwrap()
}

pub(crate) fn facts(contract: &Contract) -> Facts {
    facts_of(&draft(contract))
}

pub(crate) fn verdict(contract: &Contract, witness: &[u8], facts: &Facts) -> Verdict {
    verify(
        contract.script().bytecode(),
        witness,
        facts,
        &Policy::standard(),
    )
    .unwrap()
}

/// What each path lacks.
#[track_caller]
pub(crate) fn missing<T: std::fmt::Debug>(result: Result<T, SpendError>) -> Vec<String> {
    match result {
        Err(SpendError::Unsatisfiable(paths)) => paths.iter().map(ToString::to_string).collect(),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
pub(crate) fn invalid<T: std::fmt::Debug>(result: Result<T, SpendError>, message: &str) {
    match result {
        Err(SpendError::Invalid(error)) => assert!(error.message().contains(message), "{error}"),
        other => panic!("{other:?}"),
    }
}
