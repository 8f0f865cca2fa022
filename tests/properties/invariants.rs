//! Each invariant on seeded spends, and proof that the checks can fail.

use std::cell::Cell;

use arbitrary::Unstructured;
use proptest::{
    arbitrary::any,
    test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner},
};
use tollscript::{
    Answer, Context, ContextError, ErrorKind, Facts, Opcode, Policy, Verdict,
    bytecode::{Builder, decode},
    fuzzing::{Generator, Invariant, Spend},
};

fn runner(cases: u32, seed: u64) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 2_000,
        ..Config::default()
    })
}

fn holds(invariant: Invariant, cases: u32) {
    let outcome = runner(cases, invariant as u64).run(&any::<Spend>(), |spend| {
        Ok(invariant.check(&spend, &spend.facts)?)
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn tuned_equals_plain() {
    holds(Invariant::EnginesAgree, 100);
}

#[test]
fn tuning_is_bounded() {
    holds(Invariant::TuningIsBounded, 40);
}

#[test]
fn stepper_decoded_script_and_reused_machine_agree() {
    holds(Invariant::EntryPointsAgree, 50);
}

#[test]
fn ram_in_use_equals_a_recount() {
    holds(Invariant::RamRecounts, 50);
}

#[test]
fn a_run_needs_exactly_its_own_gas_and_ram() {
    holds(Invariant::LimitsAreExact, 80);
}

#[test]
fn a_stricter_policy_accepts_no_more() {
    holds(Invariant::StricterAcceptsNoMore, 40);
}

#[test]
fn decode_after_encode_is_the_identity() {
    holds(Invariant::EncodingRoundTrips, 80);
}

/// Gives `later` from its second answer on.
struct Fickle {
    asked: Cell<bool>,
    later: fn() -> Answer<u32>,
}

impl Context for Fickle {
    fn height(&self) -> Answer<u32> {
        if self.asked.replace(true) {
            (self.later)()
        } else {
            Ok(1)
        }
    }
}

#[test]
fn a_context_that_changes_its_answer_is_caught() {
    let spend = Spend::new(vec![Opcode::Height.byte()], Vec::new(), Policy::contract());
    let check = |invariant: Invariant, later: fn() -> Answer<u32>| -> Option<Invariant> {
        let violation = invariant
            .check(
                &spend,
                &Fickle {
                    asked: Cell::new(false),
                    later,
                },
            )
            .err();
        violation.map(|violation| violation.invariant())
    };
    for invariant in [
        Invariant::EnginesAgree,
        Invariant::EntryPointsAgree,
        Invariant::LimitsAreExact,
    ] {
        assert_eq!(check(invariant, || Ok(1)), None);
        assert_eq!(check(invariant, || Ok(2)), Some(invariant));
        assert_eq!(
            check(invariant, || Err(ContextError::node("the disk is gone"))),
            Some(invariant)
        );
    }
    let stricter = Invariant::StricterAcceptsNoMore;
    assert_eq!(check(stricter, || Ok(0)), Some(stricter));
}

#[test]
fn a_violation_about_a_huge_value_stays_short() {
    let mut script = Builder::new();
    script.op(Opcode::Height);
    for _ in 0..18 {
        script.ops(&[Opcode::Dup, Opcode::Append]);
    }
    let spend = Spend::new(script.finish().unwrap(), Vec::new(), Policy::contract());
    let violation = spend
        .check(&Fickle {
            asked: Cell::new(false),
            later: || Ok(2),
        })
        .unwrap_err();
    assert!(violation.to_string().len() < 3_000);
}

#[test]
fn a_failing_spend_shrinks_to_a_few_instructions() {
    let outcome = runner(200, 0).run(&any::<Spend>(), |spend| {
        let multiplies = decode(&spend.script)
            .flatten()
            .any(|used| used.opcode == Opcode::Mul64);
        if multiplies {
            Err(TestCaseError::fail("it has `mul64`"))
        } else {
            Ok(())
        }
    });
    let Err(TestError::Fail(_, smallest)) = outcome else {
        panic!("no spend has `mul64`")
    };
    assert!(decode(&smallest.script).count() <= 30, "{smallest:?}");
}

#[test]
fn arbitrary_reads_the_same_tape_as_the_generator() {
    let bytes: Vec<u8> = (0..400_u32)
        .map(|index| (index * index / 7) as u8)
        .collect();
    let spend: Spend =
        arbitrary::Arbitrary::arbitrary_take_rest(Unstructured::new(&bytes)).unwrap();
    assert_eq!(spend, Generator::new().spend_from_bytes(&bytes));
    assert!(
        !Unstructured::new(&bytes)
            .arbitrary::<Spend>()
            .unwrap()
            .script
            .is_empty()
    );
}

#[test]
fn code_for_a_given_policy_and_facts_keeps_to_them() {
    let mut policy = Policy::transaction();
    policy.deny = policy
        .deny
        .with(Opcode::Mul)
        .with(Opcode::Hash)
        .with(Opcode::Jump);
    let mut facts = Facts::default();
    facts.tx_hash = Some([9; 32]);
    let generator = Generator::new().policy(policy.clone()).facts(facts.clone());
    let (mut accepted, mut forbidden) = (0, 0);
    for seed in 0..200 {
        let spend = generator.spend_from_seed(seed);
        let mut raised = spend.policy.clone();
        assert!(raised.max_gas <= policy.max_gas && raised.max_ram <= policy.max_ram);
        (raised.max_gas, raised.max_ram) = (policy.max_gas, policy.max_ram);
        assert_eq!((&raised, &spend.facts), (&policy, &facts));
        match spend.run(&facts).unwrap() {
            Verdict::Accepted(_) => accepted += 1,
            Verdict::Rejected(rejection) => {
                use ErrorKind::{FunctionForbidden, LoopForbidden, OpcodeForbidden};
                forbidden += u32::from(matches!(
                    rejection.kind,
                    FunctionForbidden | LoopForbidden | OpcodeForbidden
                ));
            }
        }
    }
    assert!(
        accepted >= 100 && forbidden <= 6,
        "{accepted} accepted, {forbidden} forbidden"
    );
}

#[test]
fn an_invalid_policy_is_no_violation() {
    let mut policy = Policy::contract();
    policy.version = 0;
    let generator = Generator::new().policy(policy);
    for spend in (0..20).map(|seed| generator.spend_from_seed(seed)) {
        assert!(spend.run(&spend.facts).is_err());
        spend.check(&spend.facts).unwrap();
    }
}
