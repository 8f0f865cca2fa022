//! What the benchmarks share.

pub mod hostile;
pub mod spends;
pub mod stopwatch;
pub mod transactions;

use std::{hint::black_box, time::Instant};

use tollscript::lang::{Language, Options, Source, compile};

/// The bytecode of Forth `source`, or why there is none.
pub fn try_forth(source: &str) -> Result<Vec<u8>, String> {
    let compiled = compile(
        &Source::new("benchmark", source),
        Language::Forth,
        &Options::default(),
    );
    compiled
        .map(|compiled| compiled.bytecode().to_vec())
        .map_err(|error| error.to_string())
}

/// The bytecode of Forth `source`, which must compile.
pub fn forth(source: &str) -> Vec<u8> {
    try_forth(source).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs each job in turn, `rounds` times over, and gives each one's least time in nanoseconds.
///
/// Interleaving exposes all jobs to the same noise, and noise only ever adds time. On a noisy
/// machine, `--patience=N` multiplies the rounds.
pub fn fastest<const N: usize>(rounds: u32, mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    let patience: u32 = flag("--patience=").map_or(1, |text| text.parse().expect("a number"));
    for round in 0..rounds * patience {
        for (job, least) in jobs.iter_mut().zip(&mut least) {
            let start = Instant::now();
            lower_on_the_stack(round * 5 % 16, job);
            *least = least.min(start.elapsed().as_secs_f64() * 1e9);
        }
    }
    least
}

/// Where the stack happens to lie in its page changes curve arithmetic's time by a tenth, for the
/// whole life of a process. So the rounds try many places.
#[inline(never)]
fn lower_on_the_stack(frames: u32, job: &mut dyn FnMut()) {
    let padding = [0_u8; 224];
    if frames == 0 {
        job()
    } else {
        lower_on_the_stack(frames - 1, job)
    }
    black_box(&padding);
}

/// A time in nanoseconds, in the unit that suits it.
pub fn show_time(nanoseconds: f64) -> String {
    match nanoseconds {
        ..1e3 => format!("{nanoseconds:.1} ns"),
        ..1e6 => format!("{:.2} µs", nanoseconds / 1e3),
        _ => format!("{:.2} ms", nanoseconds / 1e6),
    }
}

/// Prints our time beside a peer's, and their ratio.
pub fn print_ratio(work: &str, ours: f64, peer_name: &str, peer: f64) {
    println!(
        "{work:<34} {:>10}   {peer_name:<22} {:>10}   {:.2}x",
        show_time(ours),
        show_time(peer),
        ours / peer
    );
}

/// Whether the command line asks for `work`: it does if it names a part of it, or nothing.
pub fn wanted(work: &str) -> bool {
    let filters: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    filters.is_empty() || filters.iter().any(|filter| work.contains(filter))
}

/// What follows `prefix` in the first command-line flag that starts with it.
pub fn flag(prefix: &str) -> Option<String> {
    std::env::args()
        .skip(1)
        .find_map(|word| word.strip_prefix(prefix).map(str::to_owned))
}
