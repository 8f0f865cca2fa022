//! Every way to run a spend ends alike.

use core::ops::ControlFlow;

use super::{ending::Ending, finding::Finding};
use crate::tooling::fuzzing::spend::Spend;
use crate::{Context, Engine, Machine, Policy, Script, Stepper, tooling::fuzzing::dice::SplitMix};

pub(super) fn engines_agree(spend: &Spend, context: &dyn Context) -> Finding {
    let whole = engines_agree_under(spend, context, &spend.policy)?;
    let (gas, ram) = (whole.state.gas_used(), whole.state.ram_peak());
    let mut random = SplitMix(gas ^ ram << 32);
    // One unit short, a run stops with nearly its last variables and return stack in sight.
    let stops = [
        Policy {
            max_gas: gas.saturating_sub(1),
            ..spend.policy.clone()
        },
        Policy {
            max_gas: random.next() % gas.max(1),
            ..spend.policy.clone()
        },
        Policy {
            max_ram: ram.saturating_sub(1 + random.next() % (ram / 4 + 1)),
            ..spend.policy.clone()
        },
    ];
    stops
        .iter()
        .try_for_each(|policy| engines_agree_under(spend, context, policy).map(drop))
}

fn engines_agree_under(
    spend: &Spend,
    context: &dyn Context,
    policy: &Policy,
) -> Result<Ending, String> {
    let plain = Ending::plain(spend, context, policy);
    for engine in [Engine::Tuned, Engine::Adaptive] {
        let other = Ending::on(
            &mut Machine::with_engine(engine),
            (&spend.script).into(),
            spend,
            context,
            policy,
        );
        plain.matches(&other, || {
            format!(
                "on {engine:?} with max_gas {} and max_ram {}",
                policy.max_gas, policy.max_ram
            )
        })?;
    }
    Ok(plain)
}

pub(super) fn entry_points_agree(spend: &Spend, context: &dyn Context) -> Finding {
    let policy = &spend.policy;
    let fresh = Ending::plain(spend, context, policy);

    if let Ok(mut stepper) = Stepper::new(spend.mode, &spend.script, &spend.witness, policy) {
        let finished = stepper.run(context, |_| ControlFlow::Continue(())).is_ok();
        let verdict = stepper.verdict().filter(|_| finished).cloned();
        fresh.matches(
            &Ending {
                verdict,
                state: stepper.state().clone(),
            },
            || "step by step".into(),
        )?;
    }

    let decoded = Script::new(spend.script.as_slice());
    let mut machine = Machine::new();
    let first = Ending::on(&mut machine, (&decoded).into(), spend, context, policy);
    fresh.matches(&first, || "from a decoded script".into())?;

    // A run of other code that stops halfway leaves the most behind.
    let shifted = [&[crate::Opcode::Nop.byte()], spend.script.as_slice()].concat();
    let halfway = Policy {
        max_gas: fresh.state.gas_used() / 4 * 3,
        ..policy.clone()
    };
    Ending::on(&mut machine, (&shifted).into(), spend, context, &halfway);
    let again = Ending::on(&mut machine, (&decoded).into(), spend, context, policy);
    fresh.matches(&again, || "on a machine that has run before".into())
}
