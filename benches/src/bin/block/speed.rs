//! Valid blocks.

use ed25519_dalek::{Signature, Verifier as _, VerifyingKey, verify_batch};
use tollscript::{
    block::{SignatureCache, Verifier},
    verify,
};
use tollscript_benches::{
    fastest, print_ratio, show_time,
    spends::{BLOCK, Input, accept, accept_one_by_one, key_spend, message, signed, spends},
};

use crate::pool;

fn signatures_of(messages: &[&[u8]]) -> (Vec<[u8; 32]>, Vec<Signature>) {
    let signed = messages
        .iter()
        .enumerate()
        .map(|(number, message)| signed(number, 0, message));
    signed
        .map(|(key, signature)| (key, Signature::from_bytes(&signature)))
        .unzip()
}

fn decoded(keys: &[[u8; 32]]) -> Vec<VerifyingKey> {
    keys.iter()
        .map(|key| VerifyingKey::from_bytes(key).unwrap())
        .collect()
}

/// Each spend is another, so that the processor cannot learn one signature's branches.
pub(crate) fn single(inputs: &[Input]) {
    let inputs = &inputs[..128];
    let messages: Vec<[u8; 32]> = (0..inputs.len()).map(message).collect();
    let messages: Vec<&[u8]> = messages.iter().map(|message| message.as_slice()).collect();
    let (keys, signatures) = signatures_of(&messages);
    let mut ours = || {
        for Input {
            script,
            witness,
            facts,
            policy,
        } in inputs
        {
            assert!(
                verify(script, witness, facts, policy)
                    .unwrap()
                    .is_accepted()
            );
        }
    };
    let mut dalek = || {
        for ((key, message), signature) in keys.iter().zip(&messages).zip(&signatures) {
            let key = VerifyingKey::from_bytes(key).unwrap();
            key.verify(message, signature).unwrap();
        }
    };
    let [ours, dalek] = fastest(64, [&mut ours, &mut dalek]).map(|time| time / inputs.len() as f64);
    print_ratio("one key spend", ours, "dalek from bytes", dalek);
}

/// Blocks of `size` key spends. Small ones are timed several in a row.
pub(crate) fn against_dalek(inputs: &[Input], size: usize) {
    let count = size * (128 / size).max(1);
    let blocks = spends(&inputs[..count]);
    let messages: Vec<[u8; 32]> = (0..count).map(message).collect();
    let messages: Vec<&[u8]> = messages.iter().map(|message| message.as_slice()).collect();
    let (keys, signatures) = signatures_of(&messages);
    let mut ours = || {
        for block in blocks.chunks(size) {
            accept(Verifier::new(), block);
        }
    };
    let mut dalek = || {
        for start in (0..count).step_by(size) {
            let block = start..start + size;
            let keys = decoded(&keys[block.clone()]);
            verify_batch(&messages[block.clone()], &signatures[block], &keys).unwrap();
        }
    };
    let rounds = if size < BLOCK { 32 } else { 16 };
    let [ours, dalek] = fastest(rounds, [&mut ours, &mut dalek]).map(|time| time / count as f64);
    print_ratio(
        &format!("{size} key spends"),
        ours,
        "dalek batch from bytes",
        dalek,
    );
}

pub(crate) fn against_one_by_one(name: &str, inputs: &[Input]) {
    let block = spends(inputs);
    let [batched, single] = fastest(
        6,
        [&mut || accept(Verifier::new(), &block), &mut || {
            accept_one_by_one(inputs)
        }],
    );
    print_ratio(
        name,
        batched / BLOCK as f64,
        "one by one",
        single / BLOCK as f64,
    );
}

pub(crate) fn threads(name: &str, inputs: &[Input]) {
    let block = spends(inputs);
    let pools = [1, 2].map(pool);
    let on = |pool: &rayon::ThreadPool| {
        let verdict = pool.install(|| Verifier::new().par_verify_block(&block, None));
        assert!(verdict.unwrap().is_accepted());
    };
    // A system may take milliseconds to give a waking thread a core, so this needs many rounds.
    let [one, two] = fastest(16, [&mut || on(&pools[0]), &mut || on(&pools[1])])
        .map(|time| time / block.len() as f64);
    print_ratio(&format!("{name}, one thread"), one, "two threads", two);
}

/// What a second thread gives on this machine to work that shares nothing.
pub(crate) fn threads_at_best() {
    let messages: Vec<[u8; 32]> = (0..BLOCK / 2).map(message).collect();
    let messages: Vec<&[u8]> = messages.iter().map(|message| message.as_slice()).collect();
    let (keys, signatures) = signatures_of(&messages);
    let half = || verify_batch(&messages, &signatures, &decoded(&keys)).unwrap();
    let pool = pool(2);
    let [one, two] = fastest(
        16,
        [&mut || (0..2).for_each(|_| half()), &mut || {
            _ = pool.join(half, half)
        }],
    );
    print_ratio(
        "dalek batch, one thread",
        one / BLOCK as f64,
        "two threads",
        two / BLOCK as f64,
    );
}

pub(crate) fn warm_cache(name: &str, inputs: &[Input]) {
    let block = spends(inputs);
    let cache = SignatureCache::new(100_000);
    accept(Verifier::new().fill_cache(&cache), &block);
    let [warm] = fastest(
        100,
        [&mut || accept(Verifier::new().read_cache(&cache), &block)],
    );
    println!(
        "{:<34} {:>10}",
        format!("{name}, warm cache"),
        show_time(warm / BLOCK as f64)
    );
}

pub(crate) fn scale() {
    let inputs: Vec<Input> = (0..10 * BLOCK).map(key_spend).collect();
    let large = spends(&inputs);
    // Both are timed over as many spends, so that noise has as long to strike.
    let [once, tenfold] = fastest(
        3,
        [
            &mut || {
                large
                    .chunks(BLOCK)
                    .for_each(|block| accept(Verifier::new(), block))
            },
            &mut || accept(Verifier::new(), &large),
        ],
    )
    .map(|time| time / large.len() as f64);
    print_ratio("ten times the block", tenfold, "the usual block", once);
}
