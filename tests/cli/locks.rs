//! `check --strict` on the locks in `tests/locks`, before and after they are mended.

use std::fs;

use crate::support::{Folder, shipped};

const ALICE: &str = "0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38";
const BOB: &str = "0x4a15a1b1ad9dec6006889917dfff91b338620ecd2230c7edf5d7d99692398a70";

fn lock(name: &str) -> String {
    fs::read_to_string(shipped(&format!("tests/locks/{name}.fs"))).unwrap()
}

fn passes(text: &str, flags: &str) {
    let folder = Folder::new().with("lock.fs", text);
    folder
        .run(&format!("check --strict lock.fs {flags}"))
        .exits(0)
        .prints("warnings  none\n");
}

/// The lock gets `warning` at a word that starts as `word` does, and passes with `wrong` replaced.
#[track_caller]
fn flags(name: &str, [warning, word, says]: [&str; 3], [wrong, right]: [&str; 2]) {
    let text = lock(name);
    let folder = Folder::new().with("lock.fs", &text);
    let report = folder.run("check --strict lock.fs --json").exits(1).json();
    let warnings = report["warnings"].as_array().unwrap();
    let found = warnings.iter().find(|found| found["name"] == warning);
    let found = found.unwrap_or_else(|| panic!("{name}: {warnings:?}"));
    let [line, column] = ["line", "column"].map(|key| found[key].as_u64().unwrap() as usize - 1);
    assert!(
        text.lines().nth(line).unwrap()[column..].starts_with(word),
        "{name}: {found}"
    );
    assert!(
        found["message"].as_str().unwrap().contains(says),
        "{name}: {found}"
    );
    assert!(report["gaps"].as_array().unwrap().is_empty());

    let (before, after) = text.rsplit_once(wrong).unwrap();
    passes(&format!("{before}{right}{after}"), "");
}

#[test]
fn keys() {
    flags(
        "duplicate-key",
        ["duplicate_key", "verify_sig", "checked twice"],
        [ALICE, BOB],
    );
    flags(
        "zero-key",
        ["invalid_key", "0x00", "anyone can sign"],
        [&format!("0x{}", "00".repeat(32)), BOB],
    );
    flags(
        "off-curve-key",
        ["invalid_key", "0x06", "no signature is valid"],
        ["4eee", "4eef"],
    );
    flags(
        "wrong-size-key",
        ["invalid_key", "0x02", "--own-signature-scheme"],
        ["0x024a", "0x4a"],
    );
    flags(
        "keys-not-distinct",
        ["keys_not_distinct", "verify_sig", "not shown to differ"],
        ["Second !", "Second ! First @ Second @ ==2 not or_die"],
    );
    flags(
        "lost-in-merging",
        ["witness_chosen_key", "verify_sig", "the spender chooses"],
        [
            "if dup pub2addr Address ==2 or_die then",
            "dup pub2addr Address ==2 or_die",
        ],
    );
}

#[test]
fn dead_branches() {
    flags(
        "wrong-size-key",
        ["dead_branch", "if", "wrong size"],
        ["0x024a", "0x4a"],
    );
    flags(
        "wrong-size-digest",
        ["dead_branch", "if", "different sizes"],
        ["0xa3dd", "0x00a3dd"],
    );
    flags(
        "left-over-value",
        ["dead_branch", "if", "left over"],
        ["  tx_hash Bob", "  swap drop tx_hash Bob"],
    );
    let text = lock("over-gas");
    let lines: Vec<&str> = text.lines().collect();
    let two_signers = lines[lines.len() - 3..lines.len() - 1].join("\n");
    flags(
        "over-gas",
        ["dead_branch", "if", "over the limit of 1000000 gas"],
        [&two_signers, ""],
    );
    passes(&text, "--gas 1100000");
}

#[test]
fn comparisons_and_arithmetic() {
    flags(
        "dropped-comparison",
        ["dropped_test", "lt64", "decides nothing"],
        ["drop", "and"],
    );
    flags(
        "int-wraps",
        ["int_wraps", "*", "wrap above"],
        ["1000 *", "dup 1000000 < or_die 1000 *"],
    );
    flags(
        "long-against-int",
        ["constant_comparison", "==2", "never true"],
        ["1000", "long 1000"],
    );
    flags(
        "wrong-size-digest",
        ["constant_comparison", "==2", "32 bytes with 31"],
        ["0xa3dd", "0x00a3dd"],
    );
}

#[test]
fn what_is_signed_or_hashed() {
    flags(
        "part-of-tx-hash",
        ["replayable_signature", "verify_sig", "replayed"],
        ["30 split drop", ""],
    );
    flags(
        "unchecked-join",
        ["unchecked_join", "++", "move bytes"],
        ["2dup", "length 7 ==2 or_die 2dup"],
    );
}

#[test]
fn sound_locks_pass() {
    for name in [
        "sound-short-address",
        "sound-key-from-list",
        "sound-either-key",
    ] {
        passes(&lock(name), "");
    }
    let few_bytes = lock("sound-short-address")
        .replace("12 split", "28 split")
        .replace("0xda015ae0ff76bd579d960eb0ea56dce7", "0x");
    Folder::new()
        .pipe("check --strict -", few_bytes)
        .exits(1)
        .says("witness_chosen_key");
}

#[test]
fn every_shipped_script_passes() {
    for entry in fs::read_dir(shipped("examples/scripts")).unwrap() {
        if let Ok(text) = fs::read_to_string(entry.unwrap().path().join("script.fs")) {
            passes(&text, "");
            passes(&text, "--policy standard");
        }
    }
}

#[test]
fn a_comment_silences_one_warning_at_one_place() {
    let line = "0 tx_field 1000 * 20000 < or_die";
    let allowed = format!("% allow: int_wraps the chain keeps it small\n{line}");
    let text = lock("int-wraps");
    passes(&text.replace(line, &allowed), "");
    for changed in [
        format!("{allowed}\n{line}"),
        format!("{line} % allow: dropped_test"),
    ] {
        Folder::new()
            .pipe("check --strict -", text.replace(line, &changed))
            .exits(1)
            .says("warning[int_wraps]");
    }
}

#[test]
fn a_warning_of_the_compiler_fails_strict_too() {
    let text = format!("0 Total ! 7 Totl ! Total @ drop tx_hash {ALICE} verify_sig");
    let folder = Folder::new().with("lock.fs", text);
    folder
        .run("check lock.fs")
        .exits(0)
        .prints("warnings  1 from the compiler");
    folder.run("check lock.fs --strict").exits(1);
}

#[test]
fn a_mistake_in_a_hidden_function_is_shown_in_the_source() {
    let text = format!("hidden : f\ntx_hash 30 split drop {ALICE} verify_sig ;\nf call");
    let folder = Folder::new().with("lock.fs", text);
    folder
        .run("check lock.fs --strict")
        .exits(1)
        .says("replayable_signature")
        .says("lock.fs:2:");
}

#[test]
fn keys_are_judged_by_the_named_scheme() {
    let folder = Folder::new();
    let key = folder
        .run("keygen key.hex --scheme bip340")
        .exits(0)
        .answer();
    let lock = |key: &str| -> String { format!("tx_hash {} verify_sig", key.trim()) };
    folder
        .pipe("check - --strict --scheme bip340", lock(&key))
        .exits(0)
        .prints("if signatures are bip340");
    // No point of secp256k1 has this x, while Ed25519 takes the bytes for a key of small order.
    let zero = lock(&format!("0x{}", "00".repeat(32)));
    folder
        .pipe("check - --strict --scheme bip340", &zero)
        .exits(1)
        .says("no signature is valid");
    folder
        .pipe("check - --strict --own-signature-scheme", &zero)
        .exits(0);
}

#[test]
fn the_standard_policy_gives_fields_their_names_and_types() {
    let text = format!("0 tx_field 1000 ==2 not or_die tx_hash {ALICE} verify_sig");
    passes(&text, "");
    Folder::new()
        .pipe("check - --strict --policy standard", &text)
        .exits(1)
        .prints("coin_amount")
        .says("a long (8 bytes) with an int (4 bytes)");
}
