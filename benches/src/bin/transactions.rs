//! Blocks of standard transactions: what validation adds to their scripts, how it grows with a
//! transaction, and its time for a unit of gas. `block_memory` has the heap.

use tollscript::{
    Facts,
    block::{Spend, Verifier},
    transaction::{Spending, Transaction},
};
use tollscript_benches::{
    fastest, print_ratio,
    spends::BLOCK,
    stopwatch::Scale,
    transactions::{Block, Shape},
    wanted,
};

fn main() {
    if wanted("overhead") {
        overhead();
    }
    if wanted("growth") {
        growth();
    }
    if wanted("gas") {
        time_per_gas();
    }
}

/// Beside `verify_block` on the same scripts, witnesses and signing hashes.
fn overhead() {
    let mut block = Block::default();
    block.chain.max_block_gas = u64::MAX;
    block.transactions = (0..BLOCK).map(|_| block.key_payment()).collect();
    let facts_of = |transaction: &Transaction| -> Facts {
        let coin = block.coins[&transaction.body.inputs[0].coin].clone();
        let spending = Spending::new(&block.chain, &transaction.body, vec![coin]);
        let mut facts = Facts::default();
        facts.tx_hash = spending.and_then(|known| known.signing_hash(0));
        facts
    };
    let facts: Vec<Facts> = block.transactions.iter().map(facts_of).collect();
    let policy = block.chain.policy(1).unwrap();
    let unlocks = block.transactions.iter().map(|one| &one.unlocks[0]);
    let spends: Vec<_> = (unlocks.zip(&facts))
        .map(|(unlock, facts)| Spend::new(&unlock.script, &unlock.witness, facts, policy))
        .collect();
    let (verifier, validator, bytes) = (Verifier::new(), block.validator(), block.bytes());
    let transactions = &block.transactions;

    let times = fastest(
        16,
        [
            &mut || assert!(verifier.verify_block(&spends, None).unwrap().is_accepted()),
            &mut || assert!(validator.validate_block(transactions).unwrap().is_valid()),
            &mut || assert!(block.receive(&bytes)),
            &mut || {
                assert!(
                    verifier
                        .par_verify_block(&spends, None)
                        .unwrap()
                        .is_accepted()
                )
            },
            &mut || {
                assert!(
                    validator
                        .par_validate_block(transactions)
                        .unwrap()
                        .is_valid()
                )
            },
        ],
    );
    let [scripts, whole, received, par_scripts, par_whole] = times.map(|time| time / BLOCK as f64);
    print_ratio("validate_block", whole, "verify_block", scripts);
    print_ratio(
        "with decoding and the root",
        received,
        "verify_block",
        scripts,
    );
    print_ratio(
        "par_validate_block",
        par_whole,
        "par_verify_block",
        par_scripts,
    );
}

/// One transaction with as many outputs as inputs, each of which reads every field. Times are for
/// one input.
fn growth() {
    for count in [20, 200] {
        let [usual, large] = [count, 10 * count].map(Block::reading_every_field);
        let [large, usual] = fastest(
            32,
            [&mut || large.accept_first(), &mut || {
                (0..10).for_each(|_| usual.accept_first())
            }],
        )
        .map(|time| time / (10 * count) as f64);
        let name = format!("{} inputs and outputs", 10 * count);
        print_ratio(&name, large, &format!("{count} of each"), usual);
    }
}

/// Full blocks under the default parameters, from their bytes, by the gas that they pay for.
fn time_per_gas() {
    let shape = |inputs, outputs, coin_data, output_data, words: String| Shape {
        inputs,
        outputs,
        coin_data,
        output_data,
        extra: 0,
        words,
    };
    let none = String::new;
    let reading = |words: &str| format!("{words} drop ").repeat(250);
    let dead_bytes = format!("0 if 0x{} then", "00".repeat(9_000));
    let shapes = [
        ("one tiny input each", shape(1, 0, 0, 0, none())),
        ("4,000 tiny inputs each", shape(4_000, 0, 0, 0, none())),
        (
            "one coin of 1,024 bytes each",
            shape(1, 0, 1_024, 0, none()),
        ),
        (
            "4,000 coins of 1,024 bytes each",
            shape(4_000, 0, 1_024, 0, none()),
        ),
        (
            "the same at four times max_data",
            shape(4_000, 0, 4_096, 0, none()),
        ),
        ("950 outputs each", shape(1, 950, 0, 0, none())),
        (
            "480 outputs of 1,024 bytes each",
            shape(1, 480, 0, 1_024, none()),
        ),
        (
            "scripts of 9,000 idle bytes",
            shape(10, 0, 0, 0, dead_bytes),
        ),
        (
            "scripts that read coins' entries",
            shape(10, 0, 1_024, 0, reading("2147483648 tx_field")),
        ),
        (
            "scripts that read tx_hash",
            shape(10, 0, 0, 0, reading("tx_hash")),
        ),
    ];
    let mut scale = Scale::default();
    let mut rows = Vec::new();
    let mut time = |name: &'static str, block: Block, is_valid: bool| {
        let bytes = block.bytes();
        let [time] = fastest(5, [&mut || assert_eq!(block.receive(&bytes), is_valid)]);
        let bodies = block.transactions.iter().map(|one| &one.body);
        let gas: u128 = bodies.map(|body| body.gas(&block.chain)).sum();
        rows.push((name, time / gas as f64));
        scale.sample();
    };
    for (name, shape) in &shapes {
        time(
            name,
            Block::default().fill(|block| block.transaction(shape)),
            true,
        );
    }
    time(
        "key payments",
        Block::default().fill(Block::key_payment),
        true,
    );
    let mut forged = Block::default().fill(Block::key_payment);
    forged.transactions.last_mut().unwrap().body.max_height -= 1;
    time("key payments, the last forged", forged, false);

    for (name, time) in rows {
        print_ratio(name, time, "dalek's verify", scale.least);
    }
}
