//! Calls whose every batch fails, beside single checks of the same spends with valid signatures.

use tollscript::{Opcode as O, bytecode::Builder};
use tollscript_benches::{
    fastest, print_ratio,
    spends::{
        CONTRACT, Input, accept_one_by_one, forged, message, rejections_in_calls_of, signed, spends,
    },
};

/// The last spend of each call is bad, so that a single check of every signature follows the sum.
fn in_calls_of(size: usize, name: &str, valid: &[Input]) {
    let valid = &valid[..size * (96 / size).max(1)];
    let forged = forged(valid, size);
    let calls = spends(&forged);
    let [failing, singles] = fastest(
        if size > 256 { 6 } else { 16 },
        [
            &mut || assert_eq!(rejections_in_calls_of(size, &calls), valid.len() / size),
            &mut || accept_one_by_one(valid),
        ],
    )
    .map(|time| time / valid.len() as f64);
    let name = format!("failing, {size} {name}");
    print_ratio(&name, failing, "valid, one by one", singles);
}

/// A signature of 4 KiB, the longest data that is deferred, which the script builds.
fn long_data(number: usize) -> Input {
    let (key, signature) = signed(number, 0, &message(number).repeat(128));
    let mut script = Builder::new();
    script.op(O::TxHash).ops(&[O::Dup, O::Append].repeat(7));
    script.binary(&key).op(O::VerifySig);
    let mut witness = Builder::new();
    Input::new(number, &mut script, witness.binary(&signature), &CONTRACT)
}

pub(crate) fn all(keys: &[Input]) {
    for size in [2, 3, 4, 8, 16, 95, 256, 2048] {
        in_calls_of(size, "key spends", keys);
    }
    let long: Vec<Input> = (0..96).map(long_data).collect();
    for size in [3, 96] {
        in_calls_of(size, "of long data", &long);
    }
}
