//! A block, verified together and one spend at a time.

use std::sync::LazyLock;

use tollscript::{
    NodeFailure, Opcode, Policy, Verdict,
    block::{self, BlockVerdict, SignatureCache, Verifier},
    bytecode::Builder,
    crypto::Scheme,
    fuzzing::Spend,
    verify,
    wallet::Key,
};

use super::chain::{Chain, GENERATOR, PRUNED_FIELD};

const MOST_SPENDS: usize = 48;
const DATA: &[u8] = b"spend";

const SCHEMES: [Scheme; 2] = [Scheme::ED25519, Scheme::BIP340];

/// A key, and its signature of [`DATA`].
type Signed = ([u8; 32], [u8; 64]);

/// Some for each scheme.
static SIGNED: LazyLock<[Vec<Signed>; 2]> = LazyLock::new(|| {
    SCHEMES.map(|scheme| {
        (1..=64)
            .map(|secret| Key::from_secret_for(scheme, &[secret; 32]).unwrap())
            .map(|key| (key.public_key(), key.sign(DATA)))
            .collect()
    })
});

/// Checks a signature and drops the flag. Few `flaw`s are one, so that batches can pass.
fn check_signature(script: &mut Builder, scheme: usize, signer: u8, flaw: u8) {
    let (mut key, mut signature) = SIGNED[scheme][usize::from(signer) % 64];
    match flaw {
        // A cache may hold this one for the other scheme.
        251 => (key, signature) = SIGNED[1 - scheme][usize::from(signer) % 64],
        252 => signature[0] ^= 1,
        253 => signature[40] ^= 1,
        254 => signature[63] = 0xff,
        _ => {}
    }
    let signature = if flaw == 255 { &[][..] } else { &signature };
    script
        .binary(signature)
        .binary(DATA)
        .binary(&key)
        .ops(&[Opcode::VerifySig, Opcode::Drop]);
}

/// Up to three signatures, and then acceptance, a failure of the node or a generated program.
fn spend([shape, signer, flaw, seed]: [u8; 4], usual_scheme: usize) -> Spend {
    let scheme = usual_scheme ^ usize::from(signer >= 248);
    let mut spend = match shape / 4 {
        ..52 => Spend::new(
            vec![Opcode::Int0.byte() + 1],
            Vec::new(),
            Policy::contract(),
        ),
        52 => {
            let script = Builder::new()
                .int(PRUNED_FIELD)
                .op(Opcode::TxField)
                .finish()
                .unwrap();
            Spend::new(script, Vec::new(), Policy::contract())
        }
        _ => GENERATOR.spend_from_seed(u16::from_be_bytes([shape, seed]).into()),
    };
    let mut script = Builder::new();
    let signatures = [1, 2, 3, 0][usize::from(shape % 4)];
    for index in 0..signatures {
        check_signature(
            &mut script,
            scheme,
            signer.wrapping_add(index),
            if index == seed % signatures { flaw } else { 0 },
        );
    }
    spend.script = script.raw(&spend.script).finish().unwrap();
    spend.policy.scheme = SCHEMES[scheme];
    spend.policy.strict_signatures = seed < 240;
    let signature_gas = spend.policy.signature_gas.saturating_mul(signatures.into());
    spend.policy.max_gas = spend
        .policy
        .max_gas
        .min(200_000)
        .saturating_add(signature_gas.min(200_000));
    spend
}

/// How a block ends, in a form that can be both built and compared.
#[derive(Debug, PartialEq)]
enum Ending {
    Accepted(Vec<Verdict>, u64),
    Rejected(usize, Verdict),
    OverGasLimit(usize),
    NoVerdict,
}

fn one_by_one(results: &[Option<Verdict>], gas_limit: Option<u64>, gas_per_spend: u64) -> Ending {
    let mut gas = 0;
    for (index, result) in results.iter().enumerate() {
        match result {
            None => return Ending::NoVerdict,
            Some(rejected @ Verdict::Rejected(_)) => {
                return Ending::Rejected(index, rejected.clone());
            }
            Some(accepted) => gas += accepted.gas_used() + gas_per_spend,
        }
        if gas_limit.is_some_and(|limit| gas > limit) {
            return Ending::OverGasLimit(index);
        }
    }
    Ending::Accepted(results.iter().flatten().cloned().collect(), gas)
}

fn together(verdict: Result<BlockVerdict, NodeFailure>) -> Ending {
    match verdict {
        Ok(BlockVerdict::Accepted(block)) => Ending::Accepted(
            block.spends.into_iter().map(Verdict::Accepted).collect(),
            block.gas_used,
        ),
        Ok(BlockVerdict::Rejected {
            index, rejection, ..
        }) => Ending::Rejected(index, Verdict::Rejected(rejection)),
        Ok(BlockVerdict::OverGasLimit { index, .. }) => Ending::OverGasLimit(index),
        Ok(unknown) => panic!("{unknown:?}"),
        Err(_) => Ending::NoVerdict,
    }
}

/// Two bytes of settings, one for the gas limit, and four for each spend.
pub(super) fn block(input: &[u8]) {
    let Some((&[settings, more_settings, limit], rest)) = input.split_first_chunk() else {
        return;
    };
    let usual_scheme = usize::from(more_settings % 4 == 3);
    let keep_stacks = more_settings & 4 == 0;
    let gas_per_spend = u64::from(more_settings >> 3) * 50;
    let spends: Vec<Spend> = rest
        .as_chunks()
        .0
        .iter()
        .take(MOST_SPENDS)
        .map(|&choices| spend(choices, usual_scheme))
        .collect();
    let mut expected: Vec<Option<Verdict>> = spends
        .iter()
        .map(|spend| {
            verify(
                &spend.script,
                &spend.witness,
                &Chain(&spend.facts),
                &spend.policy,
            )
            .ok()
        })
        .collect();
    for verdict in &mut expected {
        if let Some(Verdict::Accepted(outcome)) = verdict
            && !keep_stacks
        {
            outcome.stack.clear();
        }
    }
    let spends: Vec<block::Spend<'_, Chain<'_>>> = spends
        .iter()
        .map(|spend| {
            block::Spend::new(
                &spend.script,
                &spend.witness,
                Chain(&spend.facts),
                &spend.policy,
            )
        })
        .collect();

    let set = |bit: u8| -> bool { settings >> bit & 1 == 1 };
    let cache = SignatureCache::new(if set(0) { 4 } else { 1_000 });
    let verifier = Verifier::new()
        .batching(!(set(1) && set(2)))
        .keep_stacks(keep_stacks)
        .gas_per_spend(gas_per_spend);
    let (first, second) = if set(3) {
        (verifier.fill_cache(&cache), verifier.read_cache(&cache))
    } else {
        (verifier, verifier)
    };

    let each = if set(4) {
        first.par_verify_each(&spends)
    } else {
        first.verify_each(&spends)
    };
    assert_eq!(
        each.into_iter().map(Result::ok).collect::<Vec<_>>(),
        expected
    );

    // The limit is the gas of some first spends, or one less.
    let first_gas: u64 = expected
        .iter()
        .flatten()
        .take(usize::from(limit / 2))
        .map(|verdict| verdict.gas_used() + gas_per_spend)
        .sum();
    let gas_limit = set(5).then_some(first_gas.saturating_sub(u64::from(limit % 2)));
    let verdict = if set(6) {
        second.par_verify_block(&spends, gas_limit)
    } else {
        second.verify_block(&spends, gas_limit)
    };
    assert_eq!(
        together(verdict),
        one_by_one(&expected, gas_limit, gas_per_spend)
    );
}
