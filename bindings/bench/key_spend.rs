//! Times the spend of SCRIPT WITNESS TX_HASH, for the packages to be set beside.

use std::{env, hint::black_box, time::Instant};

use tollscript::{Facts, Policy, lang::decode_hex, verify};

const SPENDS: u32 = 50;

fn main() {
    let arguments = env::args()
        .skip(1)
        .map(|hex| decode_hex(&hex).expect("hex"));
    let [script, witness, tx_hash] = Vec::from_iter(arguments)
        .try_into()
        .expect("three arguments");
    let (mut facts, policy) = (Facts::default(), Policy::transaction());
    facts.tx_hash = tx_hash.try_into().ok();
    let round = |_| {
        let start = Instant::now();
        for _ in 0..SPENDS {
            let verdict = verify(black_box(&script), &witness, &facts, &policy);
            assert!(verdict.expect("a verdict").is_accepted());
        }
        start.elapsed()
    };
    let least = (0..200).map(round).min().unwrap_or_default();
    println!("{}", (least / SPENDS).as_secs_f64() * 1e6);
}
