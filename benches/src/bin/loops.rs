//! Loops of ints and longs beside wasmi, both metered. Each `NAME.fs` has the
//! same algorithm as `programs/NAME.wat`.
//!
//! Words on the command line choose programs or groups.

use std::{fs, hint::black_box, path::Path};

use tollscript::{Facts, Policy, execute};
use tollscript_benches::{fastest, forth, print_ratio, wanted};

const ROUNDS: u32 = 12;

/// The tuned path was profiled on the first two groups. The third is only
/// ever measured, so that it shows what a new program can expect.
const GROUPS: [(&str, [&str; 6]); 3] = [
    (
        "classic",
        ["lcg", "collatz", "squares", "gcd", "sieve", "fib"],
    ),
    (
        "profiled",
        [
            "digit_sum",
            "interest",
            "popcount",
            "recurrence",
            "tiers",
            "modpow",
        ],
    ),
    (
        "unseen",
        ["luhn", "swaps", "bit_fields", "crc", "roots", "primes"],
    ),
];

fn read_program(file: &str) -> String {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    ["programs", "../examples/workloads"]
        .iter()
        .find_map(|folder| fs::read_to_string(package.join(folder).join(file)).ok())
        .unwrap_or_else(|| panic!("there is no {file}"))
}

/// The int or long that `script` leaves on top.
fn result_of(script: &[u8]) -> Option<i64> {
    let verdict = execute(script, &[], &Facts::default(), &Policy::program());
    let top = verdict.ok()?.into_result().ok()?.stack.pop()?;
    top.as_long().or(top.as_int().map(i64::from))
}

/// Prints both times, and gives ours over wasmi's.
fn compare(name: &str) -> f64 {
    let engine = wasmi::Engine::new(wasmi::Config::default().consume_fuel(true));
    let text = read_program(&format!("{name}.wat"));
    let module = wasmi::Module::new(&engine, text).expect("valid text");
    let mut store = wasmi::Store::new(&engine, ());
    store.set_fuel(u64::MAX).expect("fuel is on");
    let instance = wasmi::Instance::new(&mut store, &module, &[]).expect("no imports");
    let function = instance
        .get_typed_func::<(), i64>(&store, "run")
        .expect("an export");
    let expected = function.call(&mut store, ()).expect("no trap");

    let script = forth(&read_program(&format!("{name}.fs")));
    let [ours, theirs] = fastest(
        ROUNDS,
        [
            &mut || assert_eq!(result_of(black_box(&script)), Some(expected)),
            &mut || assert_eq!(function.call(&mut store, ()).ok(), Some(expected)),
        ],
    );
    print_ratio(name, ours, "wasmi", theirs);
    ours / theirs
}

fn main() {
    for (group, names) in GROUPS {
        let ratios: Vec<f64> = names
            .into_iter()
            .filter(|name| wanted(&format!("{group} {name}")))
            .map(compare)
            .collect();
        if ratios.len() > 1 {
            let mean = ratios
                .iter()
                .product::<f64>()
                .powf(1.0 / ratios.len() as f64);
            println!("{group}: geometric mean {mean:.2}x\n");
        }
    }
}
