//! The shipped workloads: their results, and the presets that they fit.

use std::{fs, path::Path};

use tollscript::{
    ErrorKind, Facts, Machine, Mode, Policy, Value, Verdict,
    crypto::sha256,
    execute,
    lang::{Language, Options, Source, compile},
};

fn bytecode(file: &str) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples/workloads")
        .join(file);
    let source = Source::new(file, &fs::read_to_string(path).unwrap());
    compile(&source, Language::Forth, &Options::default())
        .unwrap()
        .bytecode()
        .to_vec()
}

#[track_caller]
fn stack_under_contract(file: &str) -> Vec<Value> {
    let verdict = execute(&bytecode(file), &[], &Facts::default(), &Policy::contract());
    verdict.unwrap().into_result().unwrap().stack
}

#[test]
fn lcg_fits_a_contract() {
    assert_eq!(stack_under_contract("lcg.fs"), [Value::int(366_300_225)]);
}

#[test]
fn fib_fits_a_contract() {
    assert_eq!(stack_under_contract("fib.fs"), [Value::int(75_025)]);
}

#[test]
fn sort_fits_a_contract() {
    assert_eq!(stack_under_contract("sort.fs"), [Value::int(3_087_320)]);
}

#[test]
fn hashchain_fits_a_contract() {
    let digest = (1..100_000).fold(sha256(&[0; 4]), |digest, _| sha256(&digest));
    assert_eq!(
        stack_under_contract("hashchain.fs"),
        [Value::binary(&digest)]
    );
}

#[test]
fn a_transaction_refuses_the_bomb_long_before_its_gas_ends() {
    let (mut machine, policy) = (Machine::new(), Policy::transaction());
    let verdict = machine
        .run(
            Mode::Verify,
            &bytecode("bomb.fs"),
            &[],
            &Facts::default(),
            &policy,
        )
        .unwrap();
    let Verdict::Rejected(rejection) = verdict else {
        panic!("{verdict:?}")
    };
    assert_eq!(rejection.kind, ErrorKind::OutOfRam);
    assert!(
        rejection.gas_used < policy.max_gas / 2,
        "{} gas",
        rejection.gas_used
    );
    // The copy that breaks the limit shares its bytes, so no more than half of this is ever built.
    assert!(machine.state().ram_used() < policy.max_ram + 64);
}
