//! How a verdict follows its policy.

use super::{
    ending::Ending,
    finding::{Finding, same},
};
use crate::tooling::fuzzing::spend::Spend;
use crate::{Context, ErrorKind, Opcode, OpcodeSet, Policy, Verdict, bytecode::decode};

const METER_READERS: OpcodeSet = OpcodeSet::new()
    .with(Opcode::Gas)
    .with(Opcode::Ram)
    .with(Opcode::Host);

fn uses(spend: &Spend, opcodes: OpcodeSet) -> bool {
    decode(&spend.witness)
        .chain(decode(&spend.script))
        .flatten()
        .any(|used| opcodes.contains(used.opcode))
}

pub(super) fn limits_are_exact(spend: &Spend, context: &dyn Context) -> Finding {
    if uses(spend, METER_READERS) {
        return Ok(());
    }
    let first = Ending::plain(spend, context, &spend.policy).verdict;
    let Some(Verdict::Accepted(outcome)) = &first else {
        return Ok(());
    };
    let under = |max_gas: u64, max_ram: u64| -> Option<Verdict> {
        let policy = Policy {
            max_gas,
            max_ram,
            ..spend.policy.clone()
        };
        crate::Machine::new()
            .run(spend.mode, &spend.script, &spend.witness, context, &policy)
            .ok()
    };
    let fault = |verdict: Option<Verdict>| -> Option<ErrorKind> {
        Some(verdict?.into_result().err()?.kind)
    };

    let (gas, ram) = (outcome.gas_used, outcome.ram_peak);
    same(
        "the verdict under its own gas_used and ram_peak",
        &first,
        &under(gas, ram),
    )?;
    if let Some(less) = gas.checked_sub(1) {
        same(
            "the fault with one gas less",
            &Some(ErrorKind::OutOfGas),
            &fault(under(less, ram)),
        )?;
    }
    if let Some(less) = ram.checked_sub(1) {
        same(
            "the fault with one byte of RAM less",
            &Some(ErrorKind::OutOfRam),
            &fault(under(gas, less)),
        )?;
    }
    Ok(())
}

/// Makes a policy stricter, or leaves it as it is.
type Tightening = fn(&mut Policy);

const TIGHTENINGS: [(&str, Tightening); 12] = [
    ("loops", |policy| policy.loops = false),
    ("functions", |policy| policy.functions = false),
    ("strict_signatures", |policy| {
        policy.strict_signatures = true
    }),
    ("clean_stack", |policy| policy.clean_stack = true),
    ("max_script_bytes", |policy| {
        policy.max_script_bytes = policy.max_script_bytes.min(300)
    }),
    ("max_gas", |policy| policy.max_gas /= 8),
    ("max_ram", |policy| {
        policy.max_ram = (policy.max_ram / 2).min(1_000)
    }),
    ("max_functions", |policy| {
        policy.max_functions = policy.max_functions.min(1)
    }),
    ("max_variables", |policy| {
        policy.max_variables = policy.max_variables.min(10)
    }),
    ("deny", |policy| policy.deny = policy.deny.with(Opcode::Mul)),
    ("signature_gas", |policy| {
        policy.signature_gas = policy.signature_gas.saturating_mul(3)
    }),
    ("lookup_gas", |policy| {
        policy.lookup_gas = policy.lookup_gas.saturating_mul(3)
    }),
];

pub(super) fn stricter_accepts_no_more(spend: &Spend, context: &dyn Context) -> Finding {
    if uses(spend, METER_READERS.with(Opcode::ManyVars)) {
        return Ok(());
    }
    let verdict = |policy: &Policy| Ending::plain(spend, context, policy).verdict;
    let own = verdict(&spend.policy);
    accepts_no_more("set of switches", &verdict(&loosened(&spend.policy)), &own)?;
    for (field, tighten) in TIGHTENINGS {
        let mut stricter = spend.policy.clone();
        tighten(&mut stricter);
        if stricter != spend.policy {
            accepts_no_more(field, &own, &verdict(&stricter))?;
        }
    }
    Ok(())
}

/// A run without a verdict shows nothing.
fn accepts_no_more(what: &str, looser: &Option<Verdict>, stricter: &Option<Verdict>) -> Finding {
    let (Some(looser), Some(Verdict::Accepted(outcome))) = (looser, stricter) else {
        return Ok(());
    };
    let expected = match looser {
        Verdict::Accepted(outcome) => Some(&outcome.stack),
        Verdict::Rejected(_) => None,
    };
    let what = format!("the accepted stack under a stricter {what}");
    same(&what, &expected, &Some(&outcome.stack))
}

/// Everything on, but no more gas, so that the run takes no longer.
fn loosened(policy: &Policy) -> Policy {
    let widest = Policy::program();
    Policy {
        loops: true,
        functions: true,
        strict_signatures: false,
        clean_stack: false,
        canonical_witness: false,
        deny: OpcodeSet::new(),
        max_script_bytes: policy.max_script_bytes.max(widest.max_script_bytes),
        max_functions: policy.max_functions.max(widest.max_functions),
        max_variables: policy.max_variables.max(widest.max_variables),
        ..policy.clone()
    }
}
