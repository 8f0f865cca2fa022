//! Blocks that are slow for their gas. The scale is ed25519-dalek's `verify` at 20,000 gas.

use std::collections::BTreeMap;

use ed25519_dalek::{Signature, Verifier as _, VerifyingKey};
use tollscript::{
    ErrorKind, Facts, Opcode as O, Script, Value,
    block::{BlockVerdict, Spend, Verifier},
    bytecode::Builder,
    crypto::sha256,
};
use tollscript_benches::{
    fastest, forth, print_ratio,
    spends::{CONTRACT, message, signed},
};

use crate::pool;

const SCALE_CHECKS: usize = 64;
const SCALE_GAS: f64 = SCALE_CHECKS as f64 * 20_000.0;
/// The script `1`.
const TRUE: &[u8] = &[0x8d];

fn scale() -> impl FnMut() {
    let signatures: Vec<_> = (0..SCALE_CHECKS)
        .map(|number| (message(number), signed(number, 0, &message(number))))
        .collect();
    move || {
        for (message, (key, signature)) in &signatures {
            let key = VerifyingKey::from_bytes(key).unwrap();
            key.verify(message, &Signature::from_bytes(signature))
                .unwrap();
        }
    }
}

fn gas_of(verdict: BlockVerdict) -> f64 {
    match verdict {
        BlockVerdict::Accepted(outcome) => outcome.gas_used as f64,
        refusal => panic!("{refusal:?}"),
    }
}

/// The time includes freeing the results.
fn print_time_per_gas(name: &str, verifier: Verifier<'_>, block: &[Spend<'_, &Facts>]) {
    let mut gas = 0.0;
    let mut verify = || gas = gas_of(verifier.verify_block(block, None).unwrap());
    let [time, scale] = fastest(6, [&mut verify, &mut scale()]);
    print_ratio(name, time / gas, "the scale", scale / SCALE_GAS);
}

/// As many of each spend as 30,000,000 gas holds.
pub(crate) fn tiny_spends() {
    let facts = Facts::default();
    let long_literal = Builder::new().binary(&[1; 9]).finish().unwrap();
    let (function, variable) = (forth(": f ; 1"), forth("1 1 ! 1"));
    let shapes: [(&str, &[u8], &[u8]); 5] = [
        ("script 1", TRUE, &[]),
        ("witness 1", &[], TRUE),
        ("a binary", &[], &long_literal),
        ("a function", &function, &[]),
        ("a variable", &variable, &[]),
    ];
    for (name, script, witness) in shapes {
        let spend = Spend::new(script, witness, &facts, &CONTRACT);
        for charge in [0, 100] {
            let verifier = Verifier::new().keep_stacks(false).gas_per_spend(charge);
            let gas = gas_of(verifier.verify_block(&[spend], None).unwrap());
            let block = vec![spend; (30e6 / gas) as usize];
            print_time_per_gas(&format!("{name}, {charge} a spend"), verifier, &block);
        }
    }
}

/// A definition of about `length` bytes, whose conditionals nest in no pattern.
fn random_body(random: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    let mut body = Builder::new();
    let next = body.label();
    body.op(O::Define).jump(next).bind(next);
    // For each open `if`, whether it has its `else`.
    let mut open: Vec<bool> = Vec::new();
    let mut written = 0;
    while written + open.len() < length {
        written += 1;
        match (random.u8(..6), open.last_mut()) {
            (0 | 1, _) => {
                open.push(false);
                body.op(O::If)
            }
            (2, Some(has_else @ false)) => {
                *has_else = true;
                body.op(O::Else)
            }
            (3, Some(_)) => {
                open.pop();
                body.op(O::Then)
            }
            (4, _) => body.op(O::Call),
            _ => body.op(O::Nop),
        };
    }
    body.ops(&vec![O::Then; open.len()]).op(O::EndDefine);
    body.finish().unwrap()
}

/// Each witness is another, so that the processor cannot learn the loader's branches.
pub(crate) fn witnesses_of_bodies() {
    let (facts, mut random) = (Facts::default(), fastrand::Rng::with_seed(1));
    for length in [48_000, 500, 20] {
        let witnesses: Vec<Vec<u8>> = (0..1_000_000 / length)
            .map(|_| random_body(&mut random, length))
            .collect();
        let block: Vec<_> = witnesses
            .iter()
            .map(|witness| Spend::new(TRUE, witness, &facts, &CONTRACT))
            .collect();
        let verifier = Verifier::new().keep_stacks(false).gas_per_spend(100);
        print_time_per_gas(&format!("bodies of {length} bytes"), verifier, &block);
    }
}

/// Definitions by rising id, whose bodies are `length` bytes, of `bytes` in all.
fn short_definitions(random: &mut fastrand::Rng, length: usize, bytes: usize) -> Vec<u8> {
    let bodies = (0..bytes / (length + 2)).map(|_| -> Vec<u8> {
        // The 36 forms of `int0`, and the 8 opcodes from `+` to `rem`.
        let words = (0..length).map(|_| random.u8(..44));
        words
            .map(|n| if n < 36 { 140 + n } else { 14 + n })
            .collect()
    });
    let by_id: BTreeMap<_, _> = bodies.map(|body| (sha256(&body), body)).collect();
    let mut code = Builder::new();
    for body in by_id.values() {
        code.op(O::Define).raw(body).op(O::EndDefine);
    }
    code.finish().unwrap()
}

/// The check of a canonical witness hashes each definition, and looks for it in the script, when
/// only its bytes are paid for. These spends have gas for no more than that.
pub(crate) fn canonical_definitions() {
    let (facts, mut random) = (Facts::default(), fastrand::Rng::with_seed(2));
    let mut policy = CONTRACT.clone();
    policy.canonical_witness = true;
    for (length, bytes, script_bytes) in [
        (1, 600, 0),
        (2, 9_000, 8),
        (3, 65_000, 8),
        (3, 65_000, 9_000),
        (2, 300, 4),
    ] {
        let codes: Vec<_> = (0..1_000_000 / bytes)
            .map(|_| {
                let script = short_definitions(&mut random, 1 + length % 2, script_bytes);
                (script, short_definitions(&mut random, length, bytes))
            })
            .collect();
        let gas =
            |(script, witness): &(Vec<u8>, Vec<u8>)| 10 * (script.len() + witness.len()) as u64;
        let block: Vec<_> = (codes.iter())
            .map(|code| Spend::new(&code.0, &code.1, &facts, &policy).max_gas(gas(code)))
            .collect();
        let mut verify = || {
            for result in Verifier::new().verify_each(&block) {
                let rejection = result.unwrap().into_result().unwrap_err();
                assert_eq!(rejection.kind, ErrorKind::OutOfGas);
            }
        };
        let [time, scale] = fastest(6, [&mut verify, &mut scale()]);
        let time = time / codes.iter().map(gas).sum::<u64>() as f64;
        let name = format!("bodies of {length}, script of {script_bytes}");
        print_ratio(&name, time, "the scale", scale / SCALE_GAS);
    }
}

/// Spends that all copy one value again and again, on two threads and on one.
pub(crate) fn shared_values() {
    let mut facts = Facts::default();
    let digest = |number| Value::binary(&message(number));
    let list = |length| Value::list((0..length).map(digest));
    facts.fields = vec![digest(0), list(8), list(2_000)];
    let repeated = |setup: &str, body: &str| {
        let body = format!("{body} ").repeat(200);
        Script::new(forth(&format!("{setup} {body} 1")))
    };
    let in_a_loop = |body: &str| {
        Script::new(forth(&format!(
            "300 label again {body} 1 - dup jump_if again drop 1"
        )))
    };
    let literal = format!("0x{}", "ab".repeat(32));
    let scripts = [
        ("a literal, copied", repeated(&literal, "dup drop")),
        ("a literal in a loop", in_a_loop(&format!("{literal} drop"))),
        ("a field, copied", repeated("0 tx_field", "dup drop")),
        (
            "a field's list",
            repeated("1 tx_field", "dup car drop drop"),
        ),
        ("a field in a loop", in_a_loop("1 tx_field drop")),
        (
            "two fields by turns",
            in_a_loop("1 tx_field drop 2 tx_field drop"),
        ),
        ("a field, once", repeated("1 tx_field", "")),
        ("nothing but 1", Script::new(TRUE)),
    ];
    let pools = [1, 2].map(pool);
    let verifier = Verifier::new().keep_stacks(false).gas_per_spend(100);
    for (name, script) in &scripts {
        let spend = Spend::new(script, &[], &facts, &CONTRACT);
        let gas = gas_of(verifier.verify_block(&[spend], None).unwrap());
        let block = vec![spend; ((30e6 / gas) as usize).max(64)];
        let on = |pool: &rayon::ThreadPool| {
            let verdict = pool.install(|| verifier.par_verify_block(&block, None));
            assert!(verdict.unwrap().is_accepted());
        };
        let [two, one] = fastest(8, [&mut || on(&pools[1]), &mut || on(&pools[0])])
            .map(|time| time / block.len() as f64);
        print_ratio(&format!("{name}, two threads"), two, "one thread", one);
    }
}

/// Each thread copies a field once, unless the fields together are larger than `max_ram`.
pub(crate) fn copied_fields() {
    let script = forth(&("0 tx_field drop 1 tx_field drop 2 tx_field drop ".repeat(2) + "1"));
    let list = || Value::list((0..40_000).map(|_| Value::binary(&[1; 9])));
    let mut facts = Facts::default();
    facts.fields = vec![list(), list(), list()];
    let (pool, verifier) = (pool(2), Verifier::new().keep_stacks(false));
    for (name, max_ram) in [("within", CONTRACT.max_ram), ("beyond", 2 << 20)] {
        let mut policy = CONTRACT.clone();
        policy.max_ram = max_ram;
        let block = [Spend::new(&script, &[], &facts, &policy); 4];
        let mut gas = 0.0;
        let mut verify = || {
            let verdict = pool.install(|| verifier.par_verify_block(&block, None));
            gas = gas_of(verdict.unwrap());
        };
        let mut alone = || assert!(verifier.verify_block(&block, None).unwrap().is_accepted());
        let [time, alone, scale] = fastest(6, [&mut verify, &mut alone, &mut scale()]);
        // Each of the two threads has half of the gas.
        let name = format!("long fields, {name} max_ram");
        print_ratio(&name, 2.0 * time / gas, "the scale", scale / SCALE_GAS);
        print_ratio("the same block, two threads", time, "one thread", alone);
    }
}
