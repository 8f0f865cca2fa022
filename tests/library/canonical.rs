//! Canonical witnesses: where a breach is reported, which no vector pins, and the rewriting.

use std::ops::ControlFlow;

use tollscript::{
    ErrorKind, Facts, Machine, Mode, Opcode, Part, Policy, Script, Stepper, Value,
    bytecode::Builder, canonicalize_witness, crypto::sha256,
};

use crate::ENGINES;

/// The ids of these three rise.
const A: &str = "6e8d6f";
const B: &str = "6e8e6f";
const EMPTY: &str = "6e6f";

/// The offset of the breach, which every engine and entry point must agree on.
#[track_caller]
fn breach(script: &[u8], witness: &[u8], policy: &Policy) -> Option<usize> {
    let facts = Facts::default();
    let mut stepper = Stepper::new(Mode::Execute, script, witness, policy).unwrap();
    stepper.run(&facts, |_| ControlFlow::Continue(())).unwrap();
    let verdict = stepper.verdict().unwrap().clone();
    for engine in ENGINES {
        let mut machine = Machine::with_engine(engine);
        let from_bytes = machine.run(Mode::Execute, script, witness, &facts, policy);
        assert_eq!(from_bytes.unwrap(), verdict);
        let decoded = machine.run(Mode::Execute, &Script::new(script), witness, &facts, policy);
        assert_eq!(decoded.unwrap(), verdict);
    }
    let rejection = verdict.into_result().err()?;
    assert_eq!(rejection.kind, ErrorKind::WitnessNotCanonical);
    assert_eq!(rejection.part, Part::Witness);
    Some(rejection.offset)
}

fn code(pieces: &[&str]) -> Vec<u8> {
    hex::decode(pieces.concat()).unwrap()
}

fn call(body: &[u8]) -> Vec<u8> {
    let mut builder = Builder::new();
    builder.binary(&sha256(body)).op(Opcode::Call);
    builder.finish().unwrap()
}

#[test]
fn the_lowest_offset_in_the_witness_counts() {
    for (script, witness, offset) in [
        (code(&[]), code(&["8d", "0301", "16"]), 1),
        (code(&[]), code(&[A, EMPTY, B]), 5),
        (code(&[]), code(&[A, "8d", B]), 4),
        (code(&[]), code(&[A, "728e6f"]), 3),
        // The script's order does not count, and its copy comes before a later breach.
        (code(&[EMPTY, B]), code(&[A, B, EMPTY, "0301"]), 3),
        // No function is called, and the first is at fault.
        (code(&[]), code(&[A, B]), 0),
        (call(&[0x8d]), code(&[A, B, EMPTY]), 3),
    ] {
        let found = breach(&script, &witness, &Policy::standard());
        assert_eq!(found, Some(offset), "{}", hex::encode(witness));
    }
}

#[test]
fn bodies_that_only_start_alike_are_different() {
    let body = |last: u8| [&[Opcode::Nop.byte(); 9][..], &[last]].concat();
    let definition = |last: u8| [code(&["6e"]), body(last), code(&["6f"])].concat();
    let script = [definition(0x8e), call(&body(0x8d))].concat();
    assert_eq!(
        breach(&script, &definition(0x8d), &Policy::standard()),
        None
    );
    assert_eq!(
        breach(&script, &definition(0x8e), &Policy::standard()),
        Some(0)
    );
}

#[test]
fn a_call_counts_only_if_the_run_makes_it() {
    let mut policy = Policy::contract();
    policy.canonical_witness = true;
    // Counts down from 2,000, and calls the function in the round `when`, long after the loop is hot.
    let script = |when: u32| {
        let mut script = Builder::new();
        let again = script.label();
        script.int(2_000).bind(again).op(Opcode::Dup).int(when);
        script.ops(&[Opcode::Eq, Opcode::If]).raw(&call(&[]));
        script.op(Opcode::Then).int(1).op(Opcode::Sub);
        script.op(Opcode::Dup).jump_if(again).finish().unwrap()
    };
    assert_eq!(breach(&script(5), &code(&[EMPTY]), &policy), None);
    assert_eq!(breach(&script(0), &code(&[EMPTY]), &policy), Some(0));
}

#[test]
fn rewriting_sorts_definitions_and_encodes_the_stack() {
    // `def` pushes an id; then come a 4-byte binary, and `nil 1 swap cons 2 swap cons reverse`.
    let values = "020000000400000007848d16828e168288";
    let witness = code(&[EMPTY, "728e6f", A, A, values]);
    let mut expected = Builder::new();
    expected.raw(&code(&[A, B])).binary(&sha256(&[0x8e])).int(7);
    expected.value(&Value::list([Value::int(1), Value::int(2)]));
    let rewritten = canonicalize_witness(&code(&[EMPTY]), &witness);
    assert_eq!(rewritten, Ok(expected.finish().unwrap()));

    let not_data = canonicalize_witness(&[], &[Opcode::Dup.byte()]);
    assert_eq!(not_data.unwrap_err().kind, ErrorKind::WitnessNotData);
}

#[test]
fn rewriting_never_leaves_out_a_function_that_the_script_may_lack() {
    let (call, witness) = (hex::encode(call(&[0x8d])), code(&[EMPTY, A]));
    let (when_false, then, jump_over) = ("8c46", "48", "be00000003");
    for script in [
        code(&[&call, A]),
        code(&[when_false, A, then, &call]),
        code(&[jump_over, A, &call]),
    ] {
        let rejection = canonicalize_witness(&script, &witness).unwrap_err();
        assert_eq!(rejection.kind, ErrorKind::WitnessNotCanonical);
        assert_eq!((rejection.part, rejection.offset), (Part::Witness, 2));
    }
    let in_time = code(&[when_false, B, then, A, &call]);
    assert_eq!(canonicalize_witness(&in_time, &witness), Ok(code(&[EMPTY])));
}
