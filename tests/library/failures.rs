//! A failure of the node, and an invalid policy, are no verdict by any way in.

use std::{error::Error, fmt, io, ops::ControlFlow};

use tollscript::{
    Answer, Context, ContextError, ErrorKind, Facts, HostCall, Machine, Mode, NodeFailure, Opcode,
    Policy, PolicyError, Script, SignatureCheck, Stepper, Value,
    block::{Spend, Verifier},
    bytecode::{Builder, CheckError},
};

use crate::ENGINES;

/// A node whose disk is gone.
struct Broken;

macro_rules! fail {
    ($($method:ident($($argument:ty),*) -> $answer:ty;)*) => {
        $(fn $method(&self, $(_: $argument),*) -> Answer<$answer> {
            Err(ContextError::node(io::Error::from(io::ErrorKind::NotFound)))
        })*
    };
}

#[deny(clippy::missing_trait_methods)]
impl Context for Broken {
    fail! {
        height() -> u32;
        total_coins() -> u64;
        slash() -> bool;
        oracle_root() -> [u8; 32];
        accounts_root() -> [u8; 32];
        channels_root() -> [u8; 32];
        caller() -> Vec<u8>;
        address_of_id(&[u8]) -> Vec<u8>;
        address_of_key(&[u8]) -> Vec<u8>;
        tx_hash() -> [u8; 32];
        tx_field(u32) -> Value;
        check_signature(&[u8], &[u8], &[u8]) -> SignatureCheck;
        check_proof(&[u8], &[u8], &[u8]) -> bool;
        host(u32, &mut HostCall<'_>) -> ();
    }
}

/// The failure from each call that gives verdicts.
#[track_caller]
fn failures(script: &[u8], context: &dyn Context, policy: &Policy) -> Vec<NodeFailure> {
    let spends = [Spend::new(script, &[], context, policy)];
    let stepped = Stepper::new(Mode::Verify, script, &[], policy).and_then(|mut stepper| {
        let ending = stepper.run(context, |_| ControlFlow::Continue(()));
        assert_eq!(
            (stepper.verdict(), stepper.next_instruction()),
            (None, None)
        );
        ending
    });
    let mut failures = vec![
        stepped.unwrap_err(),
        Verifier::new().verify_each(&spends).remove(0).unwrap_err(),
        Verifier::new().verify_block(&spends, None).unwrap_err(),
    ];
    for engine in ENGINES {
        failures.push(
            Machine::with_engine(engine)
                .run(Mode::Verify, script, &[], context, policy)
                .unwrap_err(),
        );
    }
    failures
}

#[test]
fn each_question_hands_on_the_cause_of_its_failure() {
    let words = "height total_coins slash oracle accounts channels id_of_caller id2addr pub2addr tx_hash \
                 tx_field verify_sig verify_merkle host";
    for word in words.split(' ') {
        let script = Builder::new()
            .int(1)
            .int(1)
            .int(1)
            .op(Opcode::from_word(word).unwrap())
            .finish()
            .unwrap();
        for failure in failures(&script, &Broken, &Policy::program()) {
            assert_eq!(
                failure.cause().downcast_ref().map(io::Error::kind),
                Some(io::ErrorKind::NotFound)
            );
        }
    }
}

#[test]
fn an_empty_signature_and_an_unpaid_look_up_ask_nothing() {
    let mut policy = Policy::program();
    policy.lookup_gas = u64::MAX;
    let script = Builder::new()
        .binary(&[])
        .int(1)
        .int(1)
        .op(Opcode::VerifySig)
        .finish()
        .unwrap();
    assert_eq!(
        crate::run(&script, &Broken, &policy).unwrap().stack,
        [Value::flag(false)]
    );
    for opcode in [Opcode::Id2Addr, Opcode::Pub2Addr, Opcode::TxField] {
        let script = Builder::new().int(1).op(opcode).finish().unwrap();
        assert_eq!(
            crate::run(&script, &Broken, &policy),
            Err(ErrorKind::OutOfGas)
        );
    }
}

#[test]
fn a_failure_keeps_its_chain_of_sources() {
    #[derive(Debug)]
    struct Database(io::Error);
    impl fmt::Display for Database {
        fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("the database failed")
        }
    }
    impl Error for Database {
        fn source(&self) -> Option<&(dyn Error + 'static)> {
            Some(&self.0)
        }
    }

    let error = ContextError::node(Database(io::Error::other("no disk")));
    assert_eq!(error.to_string(), "no verdict: the database failed");
    assert_eq!(error.source().unwrap().to_string(), "no disk");
}

#[test]
fn a_policy_is_valid_up_to_each_bound_and_no_further() {
    type Setter = fn(&mut Policy, u32);
    let fields: [(&str, u32, Setter); 5] = [
        ("version", 1, |policy, value| policy.version = value),
        ("max_script_bytes", 1 << 30, |policy, value| {
            policy.max_script_bytes = value.into()
        }),
        ("max_ram", 1 << 30, |policy, value| {
            policy.max_ram = value.into()
        }),
        ("max_functions", 1 << 20, |policy, value| {
            policy.max_functions = value
        }),
        ("max_variables", 1 << 20, |policy, value| {
            policy.max_variables = value
        }),
    ];
    for (field, most, set) in fields {
        let mut policy = Policy::transaction();
        set(&mut policy, most);
        assert_eq!(Script::new([]).check(&policy), Ok(()));

        set(&mut policy, most + 1);
        let fault = policy.validate().unwrap_err();
        assert!(fault.to_string().contains(field));
        // The second is no instruction in version 1, but may be one in the policy's.
        for script in [[Opcode::Nop.byte()], [0xff]] {
            assert_eq!(
                Script::new(script).check(&policy),
                Err(CheckError::Policy(fault))
            );
            for failure in failures(&script, &Facts::default(), &policy) {
                assert_eq!(failure.cause().downcast_ref::<PolicyError>(), Some(&fault));
            }
        }
    }
}

#[test]
fn a_check_under_a_valid_policy_names_the_fault() {
    let checked =
        Script::new([Opcode::Nop.byte(), Opcode::Gas.byte()]).check(&Policy::transaction());
    let Err(CheckError::Rejected(rejection)) = checked else {
        panic!("{checked:?}")
    };
    assert_eq!(
        (rejection.kind, rejection.offset),
        (ErrorKind::OpcodeForbidden, 1)
    );
}
