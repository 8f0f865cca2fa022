//! Blocks of spends: against ed25519-dalek's batch, on two threads, with a warm cache, at ten times
//! the size, and built to defeat batching. Words on the command line pick from `batch`, `threads`,
//! `cache`, `scale` and `hostile`. `block_memory` has the heap.

use std::hint::black_box;

use ed25519_dalek::{Signature, VerifyingKey, verify_batch};
use rayon::{ThreadPool, ThreadPoolBuilder};
use tollscript::{
    Facts, Machine, Mode, NodeFailure, Opcode as O, Verdict,
    block::{SignatureCache, Spend, Verifier},
    bytecode::Builder,
};
use tollscript_benches::{
    fastest, print_ratio, show_time,
    spends::{
        BLOCK, CONTRACT, Input, TRANSACTION, key_in_tree, key_spend, message, signed, signed_by,
        spends, time_lock, two_of_three,
    },
    wanted,
};

fn one_by_one(inputs: &[Input]) -> impl Iterator<Item = Result<Verdict, NodeFailure>> {
    let mut machine = Machine::new();
    inputs.iter().map(move |input| {
        machine.run(
            Mode::Verify,
            &input.script,
            &input.witness,
            &input.facts,
            input.policy,
        )
    })
}

fn accepted_in_a_row(inputs: &[Input]) -> Vec<Verdict> {
    one_by_one(inputs)
        .map(Result::unwrap)
        .take_while(Verdict::is_accepted)
        .collect()
}

fn accept(verifier: Verifier<'_>, block: &[Spend<'_, &Facts>]) {
    assert!(verifier.verify_block(block, None).unwrap().is_accepted());
}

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

fn against_dalek(inputs: &[Input]) {
    let block = spends(inputs);
    let messages: Vec<[u8; 32]> = (0..BLOCK).map(message).collect();
    let messages: Vec<&[u8]> = messages.iter().map(|message| message.as_slice()).collect();
    let (keys, signatures) = signatures_of(&messages);
    let ready = decoded(&keys);
    let [ours, from_bytes, keys_ready] = fastest(
        12,
        [
            &mut || accept(Verifier::new(), &block),
            &mut || verify_batch(&messages, &signatures, &decoded(&keys)).unwrap(),
            &mut || verify_batch(&messages, &signatures, &ready).unwrap(),
        ],
    )
    .map(|time| time / BLOCK as f64);
    print_ratio("key spends", ours, "dalek batch from bytes", from_bytes);
    print_ratio("key spends", ours, "dalek, keys decoded", keys_ready);
}

fn against_one_by_one(name: &str, inputs: &[Input]) {
    let block = spends(inputs);
    let [batched, single] = fastest(
        6,
        [&mut || accept(Verifier::new(), &block), &mut || {
            assert_eq!(accepted_in_a_row(inputs).len(), BLOCK)
        }],
    );
    print_ratio(
        name,
        batched / BLOCK as f64,
        "one by one",
        single / BLOCK as f64,
    );
}

fn threads(name: &str, inputs: &[Input]) {
    let block = spends(inputs);
    let pools = [1, 2].map(|threads| {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    });
    let on = |pool: &ThreadPool| {
        assert!(
            pool.install(|| Verifier::new().par_verify_block(&block, None))
                .unwrap()
                .is_accepted()
        );
    };
    // A system may take milliseconds to give a waking thread a core, so this needs many rounds.
    let [alone, one, two] = fastest(
        40,
        [
            &mut || accept(Verifier::new(), &block),
            &mut || on(&pools[0]),
            &mut || on(&pools[1]),
        ],
    )
    .map(|time| time / BLOCK as f64);
    print_ratio(&format!("{name}, pool of one"), one, "pool of two", two);
    print_ratio(
        &format!("{name}, calling thread"),
        alone,
        "pool of two",
        two,
    );
}

/// What a second thread gives on this machine to work that shares nothing and needs no ramp.
fn threads_at_best() {
    let messages: Vec<[u8; 32]> = (0..BLOCK / 2).map(message).collect();
    let messages: Vec<&[u8]> = messages.iter().map(|message| message.as_slice()).collect();
    let (keys, signatures) = signatures_of(&messages);
    let half = || verify_batch(&messages, &signatures, &decoded(&keys)).unwrap();
    let pool = ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let [one, two] = fastest(
        40,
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

fn warm_cache(name: &str, inputs: &[Input]) {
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

fn scale() {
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

/// A well-formed signature of something else, and then `sequel`.
fn bad_then(sequel: &[u8]) -> Input {
    let (key, signature) = signed(0, 0, b"something else");
    let mut script = Builder::new();
    script
        .op(O::TxHash)
        .binary(&key)
        .op(O::VerifySig)
        .raw(sequel);
    Input::new(0, &mut script, Builder::new().binary(&signature), &CONTRACT)
}

fn hash_loop(rounds: u32) -> Vec<u8> {
    let mut script = Builder::new();
    let again = script.label();
    script
        .int(1)
        .int(rounds)
        .bind(again)
        .ops(&[O::Swap, O::Hash, O::Swap])
        .int(1)
        .ops(&[O::Sub, O::Dup]);
    script.jump_if(again).op(O::Drop).finish().unwrap()
}

fn many_signatures() -> Vec<u8> {
    let mut script = Builder::new();
    for (key, signature) in (0..45).map(|signer| signed(0, signer, &message(0))) {
        script
            .binary(&signature)
            .op(O::TxHash)
            .binary(&key)
            .ops(&[O::VerifySig, O::Drop]);
    }
    script.finish().unwrap()
}

/// A bad signature of 128 KiB that the script builds.
fn huge_data() -> Input {
    let (key, signature) = signed(0, 0, b"something else");
    let mut script = Builder::new();
    script
        .op(O::TxHash)
        .ops(&[O::Dup, O::Append].repeat(12))
        .binary(&key)
        .op(O::VerifySig);
    Input::new(0, &mut script, Builder::new().binary(&signature), &CONTRACT)
}

/// The highest ratio of a block's time to that of single checks, and the run that gave it.
#[derive(Default)]
struct Worst {
    ratio: f64,
    run: usize,
}

impl Worst {
    /// The highest of many rough figures is mostly noise, so a new worst is measured again with care.
    fn update(&mut self, run: usize, block: &mut dyn FnMut(), singles: &mut dyn FnMut()) {
        let mut measure = |rounds: u32| -> f64 {
            let [block, singles] = fastest(rounds, [&mut *block, &mut *singles]);
            block / singles
        };
        if measure(2) > self.ratio
            && let ratio = measure(16)
            && ratio > self.ratio
        {
            *self = Self { ratio, run };
        }
    }
}

/// Runs of `valid` spends of many lengths, each followed by `trap`. Prints the worst for each call.
fn hostile(name: &str, valid: &[Input], trap: &[Input]) {
    let cache = SignatureCache::new(100_000);
    let verifier = Verifier::new().read_cache(&cache);
    let mut worst = [Worst::default(), Worst::default()];
    for run in [
        0, 1, 4, 6, 7, 8, 9, 10, 12, 14, 17, 20, 25, 32, 45, 64, 100, 180, 300, 550, 1000,
    ] {
        let period = [&valid[..run], trap].concat();
        let inputs: Vec<Input> = period
            .iter()
            .cycle()
            .take(period.len() * (60 / period.len()).max(2))
            .cloned()
            .collect();
        let block = spends(&inputs);
        worst[0].update(
            run,
            &mut || drop(black_box(verifier.verify_each(&block))),
            &mut || {
                black_box(one_by_one(&inputs).collect::<Vec<_>>());
            },
        );
        worst[1].update(
            run,
            &mut || assert!(!verifier.verify_block(&block, None).unwrap().is_accepted()),
            &mut || {
                assert_eq!(accepted_in_a_row(&inputs).len(), run);
            },
        );
    }
    let [each, first] =
        worst.map(|Worst { ratio, run }| format!("{ratio:.2}x after {run:>4} valid"));
    println!("{name:<34} every result {each}   first rejection {first}");
}

fn main() {
    let keys: Vec<Input> = (0..BLOCK).map(key_spend).collect();
    let kinds = [key_spend, two_of_three, time_lock, key_in_tree];
    let mix: Vec<Input> = (0..BLOCK)
        .map(|number| kinds[number % kinds.len()](number))
        .collect();
    println!("Times are for one spend of {BLOCK}.");
    if wanted("batch") {
        against_dalek(&keys);
        against_one_by_one("key spends", &keys);
        against_one_by_one("mix", &mix);
        let few_keys = |number: usize| -> Input {
            signed_by(number, number % 16, &mut Builder::new(), &TRANSACTION)
        };
        against_one_by_one("16 keys", &(0..BLOCK).map(few_keys).collect::<Vec<_>>());
    }
    if wanted("threads") {
        threads("key spends", &keys);
        threads("mix", &mix);
        threads_at_best();
    }
    if wanted("cache") {
        warm_cache("key spends", &keys);
        warm_cache("mix", &mix);
    }
    if wanted("scale") {
        scale();
    }
    if wanted("hostile") {
        println!("The worst time against one by one, over the number of valid spends before each:");
        let long_spend = Input::new(
            0,
            Builder::new().raw(&hash_loop(20_000)),
            &mut Builder::new(),
            &CONTRACT,
        );
        hostile("bad signature", &keys, &[bad_then(&[])]);
        hostile(
            "bad, then 45 signatures",
            &keys,
            &[bad_then(&many_signatures())],
        );
        hostile("bad, then a loop", &keys, &[bad_then(&hash_loop(500_000))]);
        hostile(
            "bad, then a long spend",
            &keys,
            &[bad_then(&[]), long_spend],
        );
        hostile(
            "bad, S out of range",
            &keys,
            &[Input {
                witness: Builder::new().binary(&[0xff; 64]).finish().unwrap(),
                ..bad_then(&[])
            }],
        );
        hostile("bad, of huge data", &keys, &[huge_data()]);
    }
}
