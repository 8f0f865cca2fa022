//! Runs every case under `testvectors/` on each engine.

#![cfg(all(feature = "bip340", feature = "cases"))]

use std::{fs::File, io::BufReader, path::Path};

use tollscript::{
    Engine,
    cases::{Vector, VectorReader, case_files},
};

fn assert_all_pass(engine: Engine) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("testvectors");
    let (mut cases, mut failures) = (0, Vec::new());
    for path in case_files(&folder).unwrap() {
        let file = path.strip_prefix(&folder).unwrap().display();
        for record in VectorReader::new(BufReader::new(File::open(&path).unwrap())).unwrap() {
            let (position, vector) = record.unwrap_or_else(|error| panic!("{file}: {error}"));
            let (mismatches, name) = match vector {
                Vector::Case(case) => {
                    let observed = case.run(engine).unwrap();
                    (case.expect.mismatches(&observed), case.name)
                }
                Vector::Transaction(case) => (case.mismatches().unwrap(), case.name),
                other => panic!("{other:?}"),
            };
            if !mismatches.is_empty() {
                let name = name.unwrap_or_default();
                failures.push(format!(
                    "{file}, {position} ({name}): {}",
                    mismatches.join("; ")
                ));
            }
            cases += 1;
        }
    }
    assert!(cases > 1_700, "only {cases} cases were found");
    assert!(
        failures.is_empty(),
        "{} of {cases} failed:\n{}",
        failures.len(),
        failures.join("\n")
    );
}

#[test]
fn plain() {
    assert_all_pass(Engine::Plain);
}

#[test]
fn tuned() {
    assert_all_pass(Engine::Tuned);
}

#[test]
fn adaptive() {
    assert_all_pass(Engine::Adaptive);
}
