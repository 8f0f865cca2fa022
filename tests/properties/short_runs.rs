//! Each fuzz target on its kept finds, on some of its seeds, and on seeded mutations of those.

use std::{fs, panic, path::Path};

use tollscript::crypto::sha256;

use crate::targets::{self, Target};

/// Overwrites, deletes, doubles or cuts off a few bytes.
fn mutated(seed: &[u8]) -> Vec<u8> {
    let mut input = seed.to_vec();
    for &[action, byte, high, low] in &sha256(seed).as_chunks().0[..2] {
        let start = usize::from(u16::from_be_bytes([high, low])) % (input.len() + 1);
        let span = start..input.len().min(start + 1 + usize::from(byte % 8));
        let replacement = match action % 8 {
            0..=2 => vec![byte],
            3..=4 => Vec::new(),
            5..=6 => input[span.clone()].repeat(2),
            _ => return input[..start].into(),
        };
        input.splice(span, replacement);
    }
    input
}

fn short_run(name: &str, most_seeds: usize) {
    let Target { run, seeds, .. } = targets::named(name);
    let seeds = seeds();
    assert!(!seeds.is_empty());
    let sample = seeds.iter().step_by(seeds.len().div_ceil(most_seeds));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/properties/finds")
        .join(name);
    let finds = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| fs::read(entry.unwrap().path()).unwrap());
    for input in finds.chain(sample.flat_map(|seed| [seed.clone(), mutated(seed)])) {
        assert!(
            panic::catch_unwind(|| run(&input)).is_ok(),
            "{name} fails on b\"{}\"",
            input.escape_ascii()
        );
    }
}

macro_rules! short_runs {
    ($($name:ident $most_seeds:literal,)*) => {
        $(#[test] fn $name() { short_run(stringify!($name), $most_seeds); })*
    };
}

short_runs! {
    raw_bytes 40, programs 8, tuned 20, stricter 10, block 8, round_trip 60,
    forth 60, splash 30, shrek 30, nsg 30, slg 30, files 100, check 40,
    transactions 20, transaction_bytes 45, toll 16, contracts 8,
}
