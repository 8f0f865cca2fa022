//! A block's working memory, at the usual size and at ten times that. This is apart from `block`
//! because the allocator's shared counters would slow its threads.

use peak_alloc::PeakAlloc;
use rayon::ThreadPoolBuilder;
use tollscript::block::Verifier;
use tollscript_benches::spends::{BLOCK, Input, key_spend, spends};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn main() {
    let inputs: Vec<Input> = (0..10 * BLOCK).map(key_spend).collect();
    let block = spends(&inputs);
    for threads in [1, 2] {
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        for length in [BLOCK, 10 * BLOCK] {
            let before = HEAP.current_usage();
            HEAP.reset_peak_usage();
            let verdict = pool
                .install(|| Verifier::new().par_verify_block(&block[..length], None))
                .unwrap();
            let (peak, after) = (HEAP.peak_usage(), HEAP.current_usage());
            assert!(verdict.is_accepted());
            let [results, working] = [after - before, peak - after].map(|bytes| bytes / 1024);
            println!(
                "{length:>6} spends, pool of {threads}: results {results:>5} KiB, working memory {working:>5} KiB"
            );
        }
    }
}
