//! The tuned path keeps to its budget.

use super::finding::Finding;
use crate::tooling::fuzzing::spend::Spend;
use crate::{Context, Engine, Machine, Opcode};

pub(super) fn tuning_is_bounded(spend: &Spend, context: &dyn Context) -> Finding {
    is_bounded_on(Engine::Adaptive, spend, context)
}

/// The budget earns a unit of work for each instruction, which costs at least the lowest price.
fn is_bounded_on(engine: Engine, spend: &Spend, context: &dyn Context) -> Finding {
    let prices = Opcode::ALL
        .iter()
        .map(|opcode| spend.policy.base_gas(*opcode));
    let lowest_price = prices.min().unwrap_or(1);
    let mut policy = spend.policy.clone();
    // A run that is cut short has had no time to make up for what it spent.
    for _ in 0..3 {
        let mut machine = Machine::with_engine(engine);
        if machine
            .run(spend.mode, &spend.script, &spend.witness, context, &policy)
            .is_err()
        {
            break;
        }
        let (work, gas) = (machine.extra_work(), machine.state().gas_used());
        if u64::try_from(work).is_ok_and(|work| work > gas / lowest_price) {
            return Err(format!(
                "the tuned path did {work} units of extra work for {gas} gas"
            ));
        }
        policy.max_gas = gas / 3 * 2;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Policy, bytecode::Builder};

    #[test]
    fn without_a_budget_a_loop_that_only_exits_is_caught() {
        let mut script = Builder::new();
        let again = script.label();
        script
            .binary(&[1])
            .bind(again)
            .op(Opcode::Dup)
            .jump_if(again);
        let mut spend = Spend::new(script.finish().unwrap(), Vec::new(), Policy::contract());
        spend.policy.max_gas = 400_000;
        assert!(is_bounded_on(Engine::Tuned, &spend, &spend.facts).is_err());
        assert_eq!(
            is_bounded_on(Engine::Adaptive, &spend, &spend.facts),
            Ok(())
        );
    }
}
