//! The shipped scripts and compiled SplashCode: close bounds, and no false alarms.

use std::{fs, path::PathBuf};

use tollscript::{
    Policy,
    analysis::{Options, WarningKind, check, check_compiled},
    cases::read_context,
    lang::{self, Language, Source},
};

use crate::support::{Signing, accepted, compiled, options, warning_names, witness_for};

fn shipped(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn bounds_are_within_a_quarter_of_a_real_spend() {
    let mut count = 0;
    for folder in fs::read_dir(shipped("examples/scripts"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let read = |name: &str| -> Option<String> { fs::read_to_string(folder.join(name)).ok() };
        let Some(text) = read("script.fs") else {
            continue;
        };
        let script = compiled(&text, Language::Forth);
        let witness = witness_for(&script, &read("accepted.fs").unwrap());
        let policy = Policy::standard();
        let mut facts = read_context(read("context.json").unwrap().as_bytes()).unwrap();
        // No example reads these entries, the largest of which would set the size of every answer.
        facts.sparse_fields.clear();
        let context = Signing(facts);
        let options = options(|options| {
            options.policy = Some(policy.clone());
            options.witness = Some(witness.clone());
            options.cover_answers_of(&context.0);
        });
        let report = check(script.bytecode(), &options).unwrap();
        assert_eq!(report.warnings, [], "{folder:?}");
        let bounds = report.bounds.unwrap();

        // The bet's costliest way is not the shipped one, but that with two signatures.
        let both_sign = witness_for(&script, &format!("0x{0} 0x{0} 0", "11".repeat(64)));
        let spends = [&witness, &both_sign]
            .into_iter()
            .filter(|other| other.len() <= witness.len());
        let outcomes =
            spends.filter_map(|witness| accepted(script.bytecode(), witness, &context, &policy));
        let (gas, ram) = outcomes.fold((0, 0), |(gas, ram), real| {
            (real.gas_used.max(gas), real.ram_peak.max(ram))
        });
        assert!(
            (gas..=gas * 5 / 4).contains(&bounds.gas),
            "{folder:?}: {bounds:?} for {gas} gas"
        );
        assert!(
            (ram..=ram * 5 / 4).contains(&bounds.ram),
            "{folder:?}: {bounds:?} for {ram} RAM"
        );

        assert_eq!(
            check(script.bytecode(), &Options::default())
                .unwrap()
                .warnings,
            [],
            "{folder:?}"
        );
        count += 1;
    }
    assert!(count >= 9);
}

#[test]
fn the_splashcode_hash_lock_lacks_only_a_signature() {
    let read = |name: &str| -> String {
        fs::read_to_string(shipped("examples/languages").join(name)).unwrap()
    };
    let script = compiled(&read("hash_lock.sc"), Language::Splash);
    let witness = witness_for(&script, &read("hash_lock_witness.sc"));
    let report = check(
        script.bytecode(),
        &options(|o| o.witness = Some(witness.clone())),
    )
    .unwrap();
    assert_eq!(warning_names(&report), ["unsigned_path"]);
    let real = accepted(
        script.bytecode(),
        &witness,
        &Signing(Default::default()),
        &report.policy,
    )
    .unwrap();
    let bounds = report.bounds.unwrap();
    assert!(
        (real.gas_used..=real.gas_used * 5 / 4).contains(&bounds.gas),
        "{bounds:?} for {real:?}"
    );
    assert!(
        (real.ram_peak..=real.ram_peak * 5 / 4).contains(&bounds.ram),
        "{bounds:?} for {real:?}"
    );
}

#[test]
fn the_code_that_splashcode_adds_raises_no_alarm() {
    for text in [
        "HEIGHT, 1000, IF, TRUE, FIN, ENDIF, FALSE",
        "ADD, 10, IF, TRUE, FIN, ENDIF, FALSE, FIN",
        "DUP, MUL, 49, IF, TRUE, GOTO, \"end\", ENDIF, FALSE, MARK, \"end\"",
        "HASH, HASH, CALLER, IF, TRUE, FIN, ENDIF, FALSE",
        "2, 3, ADD, IF, 7, 7, IF, TRUE, FIN, ENDIF, ENDIF, FALSE",
        "TOTAL_COINS, DIV, 0, IF, TRUE, FIN, ENDIF, FALSE",
    ] {
        let report = check(
            compiled(text, Language::Splash).bytecode(),
            &Options::default(),
        )
        .unwrap();
        assert_eq!(warning_names(&report), ["unsigned_path"], "{text}");
        assert!(report.bounds.is_ok(), "{text}");
    }
}

#[test]
fn a_spare_copy_of_a_splashcode_loop_is_not_unreachable_code() {
    let text = fs::read_to_string(shipped("examples/languages/square_root.sc")).unwrap();
    let unreachable = |text: &str| -> Vec<String> {
        let script = compiled(text, Language::Splash);
        let report = check_compiled(&script, None, &Options::default()).unwrap();
        let word = |offset: usize| script.location(offset).unwrap().text().to_owned();
        report
            .warnings
            .iter()
            .map(|warning| word(warning.offset))
            .collect()
    };
    assert_eq!(unreachable(&text), [""; 0]);
    assert_eq!(unreachable(&format!("{text}\n777, PRINTLN")), ["777"]);
}

/// Toll's tests see to the contracts. A witness is no script.
#[test]
fn each_example_passes_or_the_manual_says_why_not() {
    let manual = fs::read_to_string(shipped("docs/check.md")).unwrap();
    let files =
        ["examples/languages", "examples/workloads"].map(|folder| fs::read_dir(shipped(folder)));
    for file in files.into_iter().flat_map(Result::unwrap) {
        let path = file.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some(language) = Language::from_extension(path.extension().unwrap().to_str().unwrap())
            .filter(|_| !name.contains("witness"))
        else {
            continue;
        };
        let script = compiled(&fs::read_to_string(&path).unwrap(), language);
        let report = check_compiled(&script, None, &Options::default()).unwrap();
        let mut found = warning_names(&report);
        found.extend(report.gaps.iter().map(|gap| gap.kind.name()));
        match manual
            .lines()
            .find(|row| row.contains(&format!("`{name}`")))
        {
            Some(row) => assert!(
                !found.is_empty() && found.iter().all(|finding| row.contains(finding)),
                "{name}: {found:?}"
            ),
            None => assert!(report.is_clean(), "{name}: {found:?}"),
        }
    }
}

/// These are programs and not locks, so that they need no signature or end false is no mistake.
#[test]
fn the_vectors_of_each_language_raise_no_false_alarm() {
    for language in [
        Language::Splash,
        Language::Shrek,
        Language::Nsg,
        Language::Slg,
    ] {
        let cases =
            fs::read_to_string(shipped(&format!("testvectors/{}.jsonl", language.name()))).unwrap();
        for case in cases
            .lines()
            .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap())
        {
            let source = Source::new("case", case["source"].as_str().unwrap());
            let Ok(script) = lang::compile(&source, language, &Default::default()) else {
                continue;
            };
            for warning in check(script.bytecode(), &Options::default())
                .unwrap()
                .warnings
            {
                let shown = warning.explain(&script, None);
                let is_true = match warning.kind {
                    WarningKind::NeverAccepts | WarningKind::UnsignedPath => true,
                    WarningKind::UnreachableCode => {
                        ["\"skipped\"", "\"never\""].contains(&shown.location().unwrap().text())
                    }
                    _ => false,
                };
                assert!(is_true, "{shown}");
            }
        }
    }
}
