//! What surrounds generated code: its policy, facts and limits, and damage to its bytes.

use super::{Spend, dice::Dice};
use crate::{
    Engine, Facts, Machine, Opcode, Policy, Value, bytecode::decode, canonicalize_witness,
};

/// These keep a run within milliseconds, whatever the policy allows.
const MOST_GAS: u64 = 2_000_000;
const MOST_RAM: u64 = 256 << 10;

pub(super) fn policy(dice: &mut Dice<'_>) -> Policy {
    let mut policy = match dice.below(16) {
        0..=7 => Policy::contract(),
        8..=11 => Policy::program(),
        12 => Policy {
            loops: false,
            ..Policy::contract()
        },
        13 => Policy {
            functions: false,
            ..Policy::contract()
        },
        _ => Policy::transaction(),
    };
    policy.strict_signatures ^= dice.one_in(8);
    policy.clean_stack ^= dice.one_in(8);
    if dice.one_in(12) {
        let price = dice.pick(&[0, 1, 777, u64::MAX]);
        match dice.below(3) {
            // A check that is nearly free could run for seconds within the gas limit.
            0 => policy.signature_gas = price.max(5_000),
            1 => policy.proof_step_gas = price,
            _ => policy.lookup_gas = price,
        }
    }
    policy.canonical_witness = dice.one_in(8);
    policy
}

/// A reckless spend may keep its witness as it was written.
pub(super) fn make_witness_canonical(dice: &mut Dice<'_>, spend: &mut Spend, reckless: bool) {
    if reckless && dice.one_in(2) {
        return;
    }
    if let Ok(witness) = canonicalize_witness(&spend.script, &spend.witness) {
        spend.witness = witness;
    }
}

pub(super) fn facts(dice: &mut Dice<'_>) -> Facts {
    if dice.one_in(16) {
        return Facts::default();
    }
    let mut noise = dice.noise();
    let tape = noise.bytes(128);
    let dice = &mut Dice::new(&tape);
    Facts {
        height: Some(dice.int()),
        total_coins: Some(if dice.one_in(8) {
            dice.long() as u64
        } else {
            dice.int().into()
        }),
        slash: Some(dice.one_in(2)),
        oracle_root: Some(noise.digest()),
        accounts_root: Some(noise.digest()),
        channels_root: Some(noise.digest()),
        caller: Some(dice.bytes()),
        tx_hash: Some(noise.digest()),
        addresses: (0..2)
            .map(|_| (noise.bytes(dice.index(10)), dice.bytes()))
            .collect(),
        fields: (0..4).map(|_| value(dice, 2)).collect(),
        ..Facts::default()
    }
}

/// Any value, with lists up to `depth` deep.
pub(super) fn value(dice: &mut Dice<'_>, depth: u32) -> Value {
    match dice.below(if depth == 0 { 3 } else { 4 }) {
        0 => Value::int(dice.int()),
        1 => Value::long(dice.long()),
        2 => Value::binary(&dice.bytes()),
        _ => Value::list((0..dice.below(4)).map(|_| value(dice, depth - 1))),
    }
}

/// Changes, adds or removes one byte, adds a stray word or jump, or cuts the code short.
pub(super) fn damage_code(dice: &mut Dice<'_>, spend: &mut Spend) {
    let code = if dice.one_in(3) {
        &mut spend.witness
    } else {
        &mut spend.script
    };
    let offset = dice.index(code.len());
    match dice.below(6) {
        0 => code.truncate(offset),
        1 if offset < code.len() => code[offset] = dice.byte(),
        2 if offset < code.len() => drop(code.remove(offset)),
        3 => code.push(
            dice.pick(&[Opcode::If, Opcode::Then, Opcode::EndDefine, Opcode::Dup])
                .byte(),
        ),
        4 => code.extend(
            [Opcode::Jump.byte()]
                .into_iter()
                .chain((2 - offset as i32).to_be_bytes()),
        ),
        _ => code.insert(offset, dice.byte()),
    }
}

/// Takes away something that the code may have counted on.
pub(super) fn tighten_switches(dice: &mut Dice<'_>, spend: &mut Spend) {
    let policy = &mut spend.policy;
    match dice.below(6) {
        0 => policy.loops = false,
        1 => policy.functions = false,
        2 => policy.max_functions = dice.below(3),
        3 => policy.max_variables = dice.below(40),
        4 => {
            policy.max_script_bytes =
                (spend.script.len() as u64).saturating_sub(dice.below(2).into())
        }
        _ => {
            let used: Vec<Opcode> = decode(&spend.script)
                .flatten()
                .map(|used| used.opcode)
                .collect();
            policy.deny = policy
                .deny
                .with(*used.get(dice.index(used.len())).unwrap_or(&Opcode::Nop));
        }
    }
}

/// Bounds the run, and sometimes sets a limit to a part of what a trial run needs.
pub(super) fn lower_limits(dice: &mut Dice<'_>, spend: &mut Spend) {
    let Spend {
        script,
        witness,
        mode,
        policy,
        facts,
    } = spend;
    policy.max_gas = policy.max_gas.min(MOST_GAS);
    policy.max_ram = policy.max_ram.min(MOST_RAM);
    if !dice.one_in(5) {
        return;
    }
    let mut trial = Machine::with_engine(Engine::Plain);
    if trial.run(*mode, &*script, witness, facts, policy).is_err() {
        return;
    }
    let (limit, needed) = if dice.one_in(2) {
        (&mut policy.max_ram, trial.state().ram_peak())
    } else {
        (&mut policy.max_gas, trial.state().gas_used())
    };
    // The peak of RAM is often near where a loop starts, so small cuts are the ones that bite in it.
    let cut = if dice.one_in(3) {
        dice.below(64).into()
    } else {
        (needed * u64::from(dice.below(1 << 16))) >> 16
    };
    *limit = needed.saturating_sub(cut);
}
