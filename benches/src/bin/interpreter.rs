//! Long runs over hashes and lists beside native code, and a very short one beside Kaspa's script
//! engine. Ours are metered and start from bytes, with nothing cached between runs.

use std::hint::black_box;

use kaspa_consensus_core::{hashing::sighash::SigHashReusedValuesUnsync, tx::PopulatedTransaction};
use kaspa_txscript::{EngineFlags, TxScriptEngine, caches::Cache, opcodes::codes};
use sha2::{Digest, Sha256};
use tollscript::{Facts, Opcode, Policy, Value, bytecode::Builder, execute, verify};
use tollscript_benches::{fastest, forth, print_ratio, wanted};

const ROUNDS: u32 = 40;

fn result_of(script: &[u8]) -> Value {
    let verdict = execute(
        black_box(script),
        &[],
        &Facts::default(),
        &Policy::program(),
    )
    .expect("a verdict");
    verdict
        .into_result()
        .expect("the program runs")
        .stack
        .pop()
        .expect("a result")
}

fn hashchain() {
    let chain = || -> [u8; 32] {
        (1..100_000)
            .fold(Sha256::digest(black_box([0; 4])), |digest, _| {
                Sha256::digest(digest)
            })
            .into()
    };
    let script = forth(include_str!("../../../examples/workloads/hashchain.fs"));
    let digest = chain();
    let [ours, theirs] = fastest(
        ROUNDS,
        [
            &mut || assert_eq!(result_of(&script), Value::binary(&digest)),
            &mut || assert_eq!(chain(), digest),
        ],
    );
    print_ratio("hashchain", ours, "sha2", theirs);
}

/// The same insertion sort on `std`'s linked list, which also allocates for each element it moves.
fn native_sort() -> Option<u32> {
    let mut sorted = std::collections::LinkedList::new();
    let mut x = black_box(1_u32);
    for _ in 0..1000 {
        x = x.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let mut seen = std::collections::LinkedList::new();
        while sorted.front().is_some_and(|head| *head < x) {
            seen.push_front(sorted.pop_front()?);
        }
        sorted.push_front(x);
        seen.into_iter()
            .for_each(|smaller| sorted.push_front(smaller));
    }
    sorted.pop_front()
}

fn sort() {
    let script = forth(include_str!("../../../examples/workloads/sort.fs"));
    let smallest = native_sort();
    let [ours, theirs] = fastest(
        ROUNDS,
        [
            &mut || assert_eq!(result_of(&script).as_int(), smallest),
            &mut || assert_eq!(native_sort(), smallest),
        ],
    );
    print_ratio("sort", ours, "Rust on LinkedList", theirs);
}

fn assert_accepted(script: &[u8], witness: &[u8], facts: &Facts, policy: &Policy) {
    let verdict = verify(
        black_box(script),
        black_box(witness),
        facts,
        black_box(policy),
    );
    assert!(verdict.is_ok_and(|verdict| verdict.is_accepted()));
}

fn hash_lock() {
    const SPENDS: u32 = 5_000;
    let secret: [u8; 32] = std::array::from_fn(|index| index as u8);
    let digest = Sha256::digest(secret);
    let script = Builder::new()
        .op(Opcode::Hash)
        .binary(&digest)
        .op(Opcode::Eq)
        .finish()
        .expect("a script");
    let witness = Builder::new().binary(&secret).finish().expect("a witness");
    let (facts, policy) = (Facts::default(), Policy::transaction());

    let kaspa_script = [
        &[codes::OpData32][..],
        &secret,
        &[codes::OpSHA256, codes::OpData32],
        &digest,
        &[codes::OpEqual],
    ]
    .concat();
    let (reused, cache) = (SigHashReusedValuesUnsync::new(), Cache::new(0));
    let kaspa = || {
        let flags = EngineFlags::default();
        let mut engine = TxScriptEngine::<PopulatedTransaction<'_>, _>::from_script(
            black_box(&kaspa_script),
            &reused,
            &cache,
            flags,
        );
        assert!(engine.execute().is_ok());
    };
    let [ours, theirs] = fastest(
        5 * ROUNDS,
        [
            &mut || (0..SPENDS).for_each(|_| assert_accepted(&script, &witness, &facts, &policy)),
            &mut || (0..SPENDS).for_each(|_| kaspa()),
        ],
    );
    print_ratio(
        "hash lock",
        ours / f64::from(SPENDS),
        "kaspa-txscript",
        theirs / f64::from(SPENDS),
    );
}

fn main() {
    if wanted("hashchain") {
        hashchain();
    }
    if wanted("sort") {
        sort();
    }
    if wanted("hash lock") {
        hash_lock();
    }
}
