//! Each kind of mistake in many shapes, and sound locks that look like them.
//!
//! The files in `kinds/` have a lock on each line, which indented lines continue. A line `== NAMES`
//! says which warnings those after it get, and with `standard` that they are for that policy. A
//! lock with `{mended|mistake}` in it stands for two, of which the mended one gets no warning. The
//! macros are those of `support`.

use std::{collections::BTreeSet, fs};

use tollscript::{
    Policy,
    analysis::{Options, check},
};

use crate::support::{Dice, SIGNERS, forth, options, written};

struct Case {
    place: String,
    text: String,
    expected: BTreeSet<String>,
    options: Options,
}

impl Case {
    fn with_mended(self) -> Vec<Self> {
        if !self.text.contains('{') {
            return vec![self];
        }
        let form = |choice: usize, expected: BTreeSet<String>| -> Self {
            Self {
                place: self.place.clone(),
                text: written(&self.text, |_, _| choice),
                expected,
                options: self.options.clone(),
            }
        };
        vec![form(0, BTreeSet::new()), form(1, self.expected.clone())]
    }
}

fn cases() -> Vec<Case> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/analysis/kinds");
    let mut files: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.sort();
    let mut cases: Vec<Case> = Vec::new();
    for file in files {
        let mut heading = BTreeSet::new();
        for (number, line) in (1..).zip(fs::read_to_string(&file).unwrap().lines()) {
            if let Some(names) = line.strip_prefix("== ") {
                heading = names.split_whitespace().map(str::to_owned).collect();
                heading.remove("none");
            } else if line.starts_with(' ') {
                cases.last_mut().unwrap().text += line;
            } else if !line.is_empty() && !line.starts_with('%') {
                let mut expected = heading.clone();
                let policy = expected.remove("standard").then(Policy::standard);
                cases.push(Case {
                    place: format!("{}:{number}", file.file_name().unwrap().display()),
                    text: line.to_owned(),
                    expected,
                    options: options(|options| options.policy = policy),
                });
            }
        }
    }
    cases.into_iter().flat_map(Case::with_mended).collect()
}

/// The names of the warnings that are no notes, and of the gaps. `K0` upwards are further keys.
fn findings(text: &str, options: &Options) -> BTreeSet<String> {
    let keys: String = (0..SIGNERS.len())
        .filter(|number| text.contains(&format!("K{number}")))
        .map(|number| format!("macro K{number} {} ; ", SIGNERS[number]))
        .collect();
    let report = check(forth(&format!("{keys} {text}")).bytecode(), options).unwrap();
    let warnings = report.warnings.iter().filter(|warning| !warning.is_note);
    let gaps = report.gaps.iter().map(|gap| gap.kind.to_string());
    warnings
        .map(|warning| warning.kind.to_string())
        .chain(gaps)
        .collect()
}

#[test]
fn each_lock_gets_its_warnings_and_no_others() {
    let cases = cases();
    let mut wrong = String::new();
    for case in &cases {
        let found = findings(&case.text, &case.options);
        if found != case.expected {
            wrong += &format!("{}: {found:?}: {}\n", case.place, case.text);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
    assert!(cases.len() > 200);
}

/// Leaves the stack as it is, but makes 128 paths of one, each with another value. They can only be
/// merged in the way that forgets the most.
fn crowd() -> String {
    let choice = |field: u32| -> String { format!("{field} tx_field if 2 * else 2 * 1 + then ") };
    format!("1 {} drop", (2_000..2_007).map(choice).collect::<String>())
}

/// With `PROPTEST_CASES` set, the crowd is put at every place of every lock.
#[test]
fn merging_removes_no_warning() {
    let is_thorough = std::env::var("PROPTEST_CASES").is_ok();
    let dice = &mut Dice::new(12);
    let (mut lost, mut tried) = (String::new(), 0);
    for case in cases().iter().filter(|case| !case.expected.is_empty()) {
        let words: Vec<&str> = case.text.split_whitespace().collect();
        let mut places = places_between_statements(&words);
        if !is_thorough {
            places = Vec::from_iter((dice.below(3) == 0).then(|| dice.pick(&places)));
        }
        for place in places {
            let (before, after) = (words[..place].join(" "), words[place..].join(" "));
            let found = findings(&format!("{before} {} {after}", crowd()), &case.options);
            // No way is called dead unless all were followed, and the gap says so.
            let is_unknown =
                |name: &String| name == "dead_branch" && found.contains("hidden_function");
            if !case.expected.difference(&found).all(is_unknown) {
                lost += &format!("{}: {found:?}: {before} CROWD {after}\n", case.place);
            }
            tried += 1;
        }
    }
    assert!(lost.is_empty(), "{lost}");
    assert!(tried > 30);
}

/// Outside lists, definitions and loops, and not after a word that takes the next as its operand.
fn places_between_statements(words: &[&str]) -> Vec<usize> {
    let (mut places, mut depth) = (vec![0], 0);
    for (index, word) in words.iter().enumerate() {
        match *word {
            "[" | ":" | "macro" | "begin" => depth += 1,
            "]" | ";" | "until" | "repeat" => depth -= 1,
            _ => {}
        }
        let is_variable = matches!(words.get(index + 1), Some(&("!" | "@" | "+!")));
        let takes_next = [
            "long", "jump", "jump_if", "label", "hidden", "include", "fail", "return",
        ]
        .contains(word);
        if depth == 0 && !is_variable && !takes_next {
            places.push(index + 1);
        }
    }
    places
}
