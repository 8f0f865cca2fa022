//! A block's heap: for key spends at the usual size and at ten times that, for as many tiny spends
//! as a block can hold, and for large transactions. This is apart from `block` and `transactions`
//! because the allocator's shared counters would slow them.

use peak_alloc::PeakAlloc;
use rayon::ThreadPoolBuilder;
use tollscript::{
    Facts,
    block::{Spend, Verifier},
};
use tollscript_benches::{
    spends::{BLOCK, CONTRACT, Input, key_spend, spends},
    transactions::Block,
};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const BLOCK_GAS: u64 = 30_000_000;
/// The script `1`, and its gas.
const TRUE: (&[u8], u64) = (&[0x8d], 18);

fn print_heap(name: &str, verifier: Verifier<'_>, block: &[Spend<'_, &Facts>]) {
    for threads in [1, 2] {
        let pool = ThreadPoolBuilder::new().num_threads(threads);
        let pool = pool.build().unwrap();
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        let verdict = pool.install(|| verifier.par_verify_block(block, None));
        let (peak, after) = (HEAP.peak_usage(), HEAP.current_usage());
        assert!(verdict.unwrap().is_accepted());
        let [results, working] = [after - before, peak - after].map(|bytes| bytes / 1024);
        println!(
            "{:>7} {name:<34} pool of {threads}: results {results:>6} KiB, working memory {working:>6} KiB",
            block.len()
        );
    }
}

fn main() {
    let inputs: Vec<Input> = (0..10 * BLOCK).map(key_spend).collect();
    let block = spends(&inputs);
    for length in [BLOCK, 10 * BLOCK] {
        print_heap("key spends", Verifier::new(), &block[..length]);
    }

    let (script, gas) = TRUE;
    let facts = Facts::default();
    let tiny = Spend::new(script, &[], &facts, &CONTRACT);
    let full_block = |charge: u64| vec![tiny; (BLOCK_GAS / (gas + charge)) as usize];
    print_heap("tiny spends", Verifier::new(), &full_block(0));
    let frugal = Verifier::new().keep_stacks(false).gas_per_spend(100);
    print_heap("tiny spends, 100 each, no stacks", frugal, &full_block(100));

    for count in [20, 200, 2_000] {
        let block = Block::reading_every_field(count);
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        block.accept_first();
        let bytes = (HEAP.peak_usage() - before) / count;
        println!("{count:>7} inputs and outputs in a transaction: {bytes} bytes an input");
    }
}
