//! Joins libFuzzer to the targets' bodies, which the library's tests share.

#[path = "../../tests/properties/targets/mod.rs"]
mod targets;

use std::{cmp::Reverse, collections::BTreeMap, fs, io, path::Path};

/// Makes this binary the fuzzer of the target that has its name.
#[macro_export]
macro_rules! target {
    () => {
        libfuzzer_sys::fuzz_target!(
            init: $crate::prepare(env!("CARGO_BIN_NAME")).expect("fuzz/corpus can be written"),
            |input: &[u8]| $crate::run(env!("CARGO_BIN_NAME"), input)
        );
    };
}

/// What breaks parsers, and no seed may hold.
const AWKWARD_WORDS: &[&str] = &[
    "\u{feff}",
    "\u{a0}",
    "\u{202e}",
    "\u{2028}",
    "\u{1b}",
    "\r\n",
    "\r",
    "\t",
    "é",
    "𝄞",
    "\\",
    "\"",
    "\n====\n",
    "-0",
    "2147483648",
    "-2147483649",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
];
const MOST_WORDS: usize = 300;

/// Panics on a find.
pub fn run(name: &str, input: &[u8]) {
    (targets::named(name).run)(input);
}

/// On a target's first run, writes its seeds to `corpus/NAME` and their words to `corpus/NAME.dict`.
pub fn prepare(name: &str) -> io::Result<()> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("corpus")
        .join(name);
    let dictionary_file = corpus.with_extension("dict");
    if dictionary_file.exists() {
        return Ok(());
    }
    fs::create_dir_all(&corpus)?;
    let seeds = (targets::named(name).seeds)();
    for (number, seed) in seeds.iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed)?;
    }
    fs::write(dictionary_file, dictionary(&seeds))
}

fn dictionary(seeds: &[Vec<u8>]) -> String {
    let mut counts: BTreeMap<&[u8], usize> = BTreeMap::new();
    let words = seeds
        .iter()
        .flat_map(|seed| seed.split(|byte| b" \n,{}\"".contains(byte)));
    for word in words.filter(|word| (2..32).contains(&word.len()) && word.is_ascii()) {
        *counts.entry(word).or_default() += 1;
    }
    let mut words: Vec<&[u8]> = counts.keys().copied().collect();
    words.sort_by_key(|word| Reverse(counts[word]));
    words.truncate(MOST_WORDS);
    words.extend(AWKWARD_WORDS.iter().map(|word| word.as_bytes()));
    words.extend(
        tollscript::Opcode::ALL
            .iter()
            .map(|opcode| opcode.word().as_bytes()),
    );
    let escaped =
        |word: &[u8]| -> String { word.iter().map(|byte| format!("\\x{byte:02x}")).collect() };
    words
        .into_iter()
        .map(|word| format!("\"{}\"\n", escaped(word)))
        .collect()
}
