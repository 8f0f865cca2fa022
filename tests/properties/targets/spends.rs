//! Single spends, as raw bytes and from the generator.

use std::sync::LazyLock;

use tollscript::{
    Facts, Mode, Opcode, Policy,
    fuzzing::{Generator, Invariant, Spend},
};

use super::chain::{Chain, GENERATOR};

static FACTS: LazyLock<Facts> = LazyLock::new(|| Generator::new().spend_from_bytes(&[]).facts);

/// A byte of switches that are turned from their usual state, a byte of limits, two for the
/// witness's length, the witness, and the script.
pub(super) fn raw_spend(input: &[u8]) -> Spend {
    let (&[switches, limits, high, low], code) =
        input.split_first_chunk().unwrap_or((&[0; 4], input));
    let (witness, script) = code.split_at(code.len().min(u16::from_be_bytes([high, low]).into()));
    let turned = |bit: u8| -> bool { switches >> bit & 1 == 1 };
    let mut policy = Policy::contract();
    (policy.loops, policy.functions, policy.host) = (!turned(0), !turned(1), !turned(2));
    (policy.strict_signatures, policy.clean_stack) = (!turned(3), turned(4));
    if turned(5) {
        policy.deny = Policy::transaction().deny.with(Opcode::Int0);
    }
    if turned(6) {
        (
            policy.max_functions,
            policy.max_variables,
            policy.max_script_bytes,
        ) = (2, 3, 200);
    }
    policy.canonical_witness = limits & 8 != 0;
    policy.max_gas = 150_000 >> (limits % 8);
    policy.max_ram = (256 << 10) >> (limits / 16);
    let mut spend = Spend::new(script.into(), witness.into(), policy);
    spend.mode = if turned(7) {
        Mode::Verify
    } else {
        Mode::Execute
    };
    spend.facts = FACTS.clone();
    spend
}

/// The input that [`raw_spend`] reads as this code, with the usual switches and the widest limits.
pub(super) fn raw_input(witness: &[u8], script: &[u8]) -> Vec<u8> {
    [
        &[0, 0],
        &(witness.len() as u16).to_be_bytes(),
        witness,
        script,
    ]
    .concat()
}

fn hold(spend: &Spend, invariants: &[Invariant]) {
    for invariant in invariants {
        if let Err(violation) = invariant.check(spend, &Chain(&spend.facts)) {
            panic!("{violation}\n{spend:#?}");
        }
    }
}

pub(super) fn raw_bytes(input: &[u8]) {
    hold(&raw_spend(input), Invariant::ALL);
}

pub(super) fn programs(tape: &[u8]) {
    hold(&GENERATOR.spend_from_bytes(tape), Invariant::ALL);
}

pub(super) fn tuned(tape: &[u8]) {
    let spend = GENERATOR.spend_from_bytes(tape);
    let invariants = [Invariant::EnginesAgree, Invariant::TuningIsBounded];
    hold(&spend, &invariants);
    // Only a few, as these runs are far longer.
    if tape.len().is_multiple_of(16) {
        hold(&endless(spend), &invariants);
    }
}

/// The spend's witness and script in an endless loop, for long enough that the default engine starts
/// to translate. What each round leaves behind changes what the next one meets.
fn endless(mut spend: Spend) -> Spend {
    let mut script = [std::mem::take(&mut spend.witness), spend.script].concat();
    let back_to_start = -(script.len() as i32 + 5);
    script.push(Opcode::Jump.byte());
    script.extend(back_to_start.to_be_bytes());
    spend.script = script;
    spend.policy = Policy::contract();
    (spend.policy.host, spend.policy.max_gas) = (true, 1_500_000);
    // Gas that goes on lookups would earn the tuned path nothing.
    (spend.policy.lookup_gas, spend.policy.max_ram) = (0, 1 << 20);
    spend
}

pub(super) fn stricter(tape: &[u8]) {
    hold(
        &GENERATOR.spend_from_bytes(tape),
        &[Invariant::StricterAcceptsNoMore, Invariant::LimitsAreExact],
    );
}
