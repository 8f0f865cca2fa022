//! Signatures and blocks. Words on the command line pick from the sections in `main`.
//! `block_memory` has the heap.

mod failing;
mod gas;
mod speed;

use rayon::{ThreadPool, ThreadPoolBuilder};
use tollscript::bytecode::Builder;
use tollscript_benches::{
    spends::{
        BLOCK, Input, TRANSACTION, key_in_tree, key_spend, signed_by, time_lock, two_of_three,
    },
    wanted,
};

fn pool(threads: usize) -> ThreadPool {
    let pool = ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap()
}

fn main() {
    let keys: Vec<Input> = (0..BLOCK).map(key_spend).collect();
    let kinds = [key_spend, two_of_three, time_lock, key_in_tree];
    let mix = || -> Vec<Input> {
        let spend = |number: usize| kinds[number % kinds.len()](number);
        (0..BLOCK).map(spend).collect()
    };
    println!("Times are for one spend, or for one unit of gas.");
    if wanted("single") {
        speed::single(&keys);
    }
    if wanted("batch") {
        for size in [2, 3, 4, 8, 16, 64, 128, 256, BLOCK] {
            speed::against_dalek(&keys, size);
        }
    }
    if wanted("gain") {
        speed::against_one_by_one("key spends", &keys);
        speed::against_one_by_one("mix", &mix());
        let few_keys = |number| signed_by(number, number % 16, &mut Builder::new(), &TRANSACTION);
        speed::against_one_by_one("16 keys", &(0..BLOCK).map(few_keys).collect::<Vec<_>>());
    }
    if wanted("threads") {
        speed::threads("key spends", &keys);
        speed::threads("256 key spends", &keys[..256]);
        speed::threads("mix", &mix());
        speed::threads_at_best();
    }
    if wanted("cache") {
        speed::warm_cache("key spends", &keys);
        speed::warm_cache("mix", &mix());
    }
    if wanted("scale") {
        speed::scale();
    }
    if wanted("failing") {
        failing::all(&keys);
    }
    if wanted("tiny") {
        gas::tiny_spends();
    }
    if wanted("bodies") {
        gas::witnesses_of_bodies();
    }
    if wanted("canonical") {
        gas::canonical_definitions();
    }
    if wanted("shared") {
        gas::shared_values();
        gas::copied_fields();
    }
}
