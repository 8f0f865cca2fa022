//! Valid spends of the usual kinds, each with its own keys and message.

use ed25519_dalek::{Signer, SigningKey};
use tollscript::{
    Facts, Machine, Mode, Opcode as O, Policy,
    block::{Spend, Verifier},
    bytecode::Builder,
    crypto::sha256,
};

/// The spends in a usual block.
pub const BLOCK: usize = 4096;
/// The policy of ordinary spends.
pub static TRANSACTION: Policy = Policy::transaction();
/// The policy of the spends that loop.
pub static CONTRACT: Policy = Policy::contract();

/// All that a spend borrows.
#[derive(Clone)]
pub struct Input {
    pub script: Vec<u8>,
    pub witness: Vec<u8>,
    pub facts: Facts,
    pub policy: &'static Policy,
}

impl Input {
    pub fn new(
        number: usize,
        script: &mut Builder,
        witness: &mut Builder,
        policy: &'static Policy,
    ) -> Self {
        let mut facts = Facts::default();
        facts.height = Some(1_000);
        facts.tx_hash = Some(message(number));
        Self {
            script: script.finish().unwrap(),
            witness: witness.finish().unwrap(),
            facts,
            policy,
        }
    }
}

/// The `tx_hash` of spend `number`.
pub fn message(number: usize) -> [u8; 32] {
    sha256(format!("message {number}").as_bytes())
}

/// The key of a signer of spend `number`, and its signature of `data`.
pub fn signed(number: usize, signer: usize, data: &[u8]) -> ([u8; 32], [u8; 64]) {
    let key = SigningKey::from_bytes(&sha256(format!("key {number} {signer}").as_bytes()));
    (key.verifying_key().to_bytes(), key.sign(data).to_bytes())
}

/// Spend `number`, whose script ends by checking a signature by the key of spend `key`.
pub fn signed_by(
    number: usize,
    key: usize,
    script: &mut Builder,
    policy: &'static Policy,
) -> Input {
    let (key, signature) = signed(key, 0, &message(number));
    script.op(O::TxHash).binary(&key).op(O::VerifySig);
    Input::new(number, script, Builder::new().binary(&signature), policy)
}

/// A spend by one key.
pub fn key_spend(number: usize) -> Input {
    signed_by(number, number, &mut Builder::new(), &TRANSACTION)
}

/// A spend by one key, from a height on.
pub fn time_lock(number: usize) -> Input {
    let mut script = Builder::new();
    signed_by(
        number,
        number,
        script
            .op(O::Height)
            .int(999)
            .ops(&[O::Lt, O::If, O::Fail, O::Then]),
        &TRANSACTION,
    )
}

/// A spend by two keys of three.
pub fn two_of_three(number: usize) -> Input {
    let (mut script, mut witness) = (Builder::new(), Builder::new());
    script.int(0);
    for signer in 0..3 {
        script
            .ops(&[O::Swap, O::TxHash])
            .binary(&signed(number, signer, &[]).0)
            .ops(&[O::VerifySig, O::Add]);
        let signature = signed(number, 2 - signer, &message(number)).1;
        witness.binary(if signer == number % 3 {
            &[]
        } else {
            &signature
        });
    }
    Input::new(number, script.int(2).op(O::Eq), &mut witness, &TRANSACTION)
}

/// A spend by one of the 65,536 keys under a Merkle root.
pub fn key_in_tree(number: usize) -> Input {
    let (key, signature) = signed(number, 0, &message(number));
    let mut root = sha256(&[&[0], key.as_slice()].concat());
    let mut proof = Vec::new();
    for sibling in (0..16).map(message) {
        root = sha256(&[[1].as_slice(), &root, &sibling].concat());
        proof.push(1);
        proof.extend(sibling);
    }
    let mut script = Builder::new();
    script
        .binary(&root)
        .ops(&[O::Tuck, O::VerifyMerkle, O::Not, O::If, O::Fail, O::Then]);
    script.ops(&[O::TxHash, O::Swap, O::VerifySig]);
    Input::new(
        number,
        &mut script,
        Builder::new()
            .binary(&signature)
            .binary(&proof)
            .binary(&key),
        &TRANSACTION,
    )
}

/// `inputs` as a block.
pub fn spends(inputs: &[Input]) -> Vec<Spend<'_, &Facts>> {
    inputs
        .iter()
        .map(|input| Spend::new(&input.script, &input.witness, &input.facts, input.policy))
        .collect()
}

/// Verifies `block`, which must be accepted.
pub fn accept(verifier: Verifier<'_>, block: &[Spend<'_, &Facts>]) {
    assert!(verifier.verify_block(block, None).unwrap().is_accepted());
}

/// Verifies `inputs`, which must be accepted, on one machine and with single checks.
pub fn accept_one_by_one(inputs: &[Input]) {
    let mut machine = Machine::new();
    for Input {
        script,
        witness,
        facts,
        policy,
    } in inputs
    {
        let verdict = machine.run(Mode::Verify, script, witness, facts, policy);
        assert!(verdict.unwrap().is_accepted());
    }
}

/// Verifies `inputs` in calls of `size` spends, and counts the rejections.
pub fn rejections_in_calls_of(size: usize, inputs: &[Spend<'_, &Facts>]) -> usize {
    let calls = inputs.chunks(size);
    let results = calls.flat_map(|call| Verifier::new().verify_each(call));
    results
        .filter(|result| !result.as_ref().unwrap().is_accepted())
        .count()
}

/// `inputs`, with another `tx_hash` in the last of every `period`, so that its signatures fail.
pub fn forged(inputs: &[Input], period: usize) -> Vec<Input> {
    let mut inputs = inputs.to_vec();
    for input in inputs.iter_mut().skip(period - 1).step_by(period) {
        input.facts.tx_hash = Some([0; 32]);
    }
    inputs
}
