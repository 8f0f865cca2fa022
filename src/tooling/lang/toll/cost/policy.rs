//! Refuses a contract whose coins the policy would not let go by each of its paths.

use super::{
    bounds::{Extreme, extreme_way},
    ram,
    walk::Goal,
    way::{Circumstances, Way},
};
use crate::{
    consensus::{
        bytecode::{CheckError, script::Script},
        error::{ErrorKind, Rejection},
        policy::Policy,
    },
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::Source,
        toll::program::Program,
    },
};

const RAISE: &str = "simplify it, or compile for a chain whose policy allows more, with `--policy`";

pub(crate) fn check_policy(
    source: &Source,
    program: &Program,
    script: &[u8],
    policy: &Policy,
) -> Result<(), Diagnostic> {
    let contract = &program.contract;
    for (path, code) in contract.paths.iter().zip(&program.paths) {
        if code.hidden.is_some() && (!policy.functions || policy.max_functions == 0) {
            let error = source.error(
                path.name,
                "a hidden path is a function, and the policy has none",
            );
            return Err(error.with_hint("remove `hidden`, or use the `standard` policy"));
        }
    }
    if let Some(cause) = refusal(script, policy) {
        let error = source.error(
            contract.name,
            format!("the policy refuses the script: {cause}"),
        );
        return Err(error.with_hint(RAISE));
    }
    for (number, path) in contract.paths.iter().enumerate() {
        if let Some(cause) = path_refusal(program, number, policy) {
            let name = quoted(source.slice(path.name));
            let message = format!("the policy refuses even the cheapest spend by {name}: {cause}");
            return Err(source.error(path.name, message).with_hint(RAISE));
        }
    }
    Ok(())
}

fn refusal(code: &[u8], policy: &Policy) -> Option<String> {
    Some(match Script::new(code).check(policy).err()? {
        CheckError::Rejected(Rejection {
            kind: ErrorKind::ScriptTooLarge,
            ..
        }) => {
            let (length, most) = (code.len(), policy.max_script_bytes);
            format!("it has {length} bytes, and `max_script_bytes` allows {most}")
        }
        CheckError::Rejected(Rejection {
            opcode: Some(opcode),
            ..
        }) => format!("it needs `{opcode}`"),
        other => other.to_string(),
    })
}

fn path_refusal(program: &Program, path: usize, policy: &Policy) -> Option<String> {
    let (code, goal) = (&program.paths[path], Goal::Cheapest);
    let way = extreme_way(program, path, policy, goal);
    let (nodes, most_slots) = (&program.contract.nodes, policy.max_variables.into());
    excess(program, &way, policy, &mut Extreme { nodes, goal })
        .or_else(|| over(code.slots.into(), "variables", "max_variables", most_slots))
        .or_else(|| over(way.gas, "gas", "max_gas", policy.max_gas))
        .or_else(|| refusal(&code.hidden.as_ref()?.definition(), policy))
}

/// How a way's witness or RAM passes the policy's limit, if one does.
pub(crate) fn excess(
    program: &Program,
    way: &Way<'_>,
    policy: &Policy,
    spend: &mut dyn Circumstances,
) -> Option<String> {
    let most_bytes = policy.max_script_bytes;
    over(
        way.bytes,
        "bytes of witness",
        "max_script_bytes",
        most_bytes,
    )
    .or_else(|| {
        let peak = ram::peak(way, program.paths.len() > 1, spend);
        over(peak, "bytes of RAM", "max_ram", policy.max_ram)
    })
}

fn over(needed: u64, unit: &str, field: &str, most: u64) -> Option<String> {
    (needed > most).then(|| format!("it needs {needed} {unit}, and `{field}` allows {most}"))
}
