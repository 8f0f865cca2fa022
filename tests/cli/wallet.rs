use serde_json::json;

use crate::support::Folder;

fn context(byte: &str) -> String {
    json!({ "tx_hash": byte.repeat(32) }).to_string()
}

#[test]
fn a_new_key_signs_one_transaction_only() {
    let folder = Folder::new().with("lock.fs", "tx_hash Owner verify_sig");
    let folder = folder
        .with("tx.json", context("11"))
        .with("other.json", context("22"));
    let owner = folder.run("keygen a.key").answer();
    let signature = folder.run("sign a.key --context tx.json").answer();
    for flag in ["tx-hash", "data"] {
        assert_eq!(
            folder
                .run(&format!("sign a.key --{flag} 0x{}", "11".repeat(32)))
                .answer(),
            signature
        );
    }
    folder.write("w.fs", signature);
    folder
        .run(&format!(
            "verify lock.fs -w w.fs -c tx.json -D Owner={owner}"
        ))
        .exits(0);
    folder
        .run(&format!(
            "verify lock.fs -w w.fs -c other.json -D Owner={owner}"
        ))
        .exits(1)
        .prints("bad_signature");
}

#[test]
fn a_bip340_key_spends_only_under_its_scheme() {
    let folder = Folder::new()
        .with("lock.fs", "tx_hash Owner verify_sig")
        .with("tx.json", context("11"))
        .with("policy.json", r#"{"scheme": "bip340"}"#)
        .with("unknown.json", r#"{"scheme": "rsa"}"#);
    let owner = folder.run("keygen a.key --scheme bip340").answer();
    let shown = folder.run("keygen a.key --show --json").json();
    assert_eq!(shown["scheme"], "bip340");
    folder.write("w.fs", folder.run("sign a.key -c tx.json").answer());

    let verify = |flags: &str| {
        folder.run(&format!(
            "verify lock.fs -w w.fs -c tx.json -D Owner={owner} {flags}"
        ))
    };
    verify("--scheme bip340").exits(0);
    verify("--policy policy.json").exits(0);
    verify("").exits(1).prints("bad_signature");
    verify("--policy policy.json --scheme ed25519").exits(1);
    verify("--policy unknown.json").refuses("this program has ed25519, bip340");
    verify("--scheme rsa").refuses("ed25519, bip340");
}

#[test]
fn a_key_is_never_overwritten_or_printed() {
    let folder = Folder::new();
    let public = folder.run("keygen a.key").answer();
    folder.run("keygen a.key").refuses("never overwritten");
    assert_eq!(folder.run("keygen --show a.key").answer(), public);
    assert_ne!(folder.run("keygen b.key").answer(), public);
    folder.run("keygen -").refuses("never printed");
    folder.run("keygen absent/a.key").refuses("a.key: ");

    let address = folder.run("keygen --show a.key --address").answer();
    folder
        .pipe("verify -", format!("{public} pub2addr {address} ==2"))
        .exits(0);
    let expected = json!({ "public_key": public[2..], "address": address[2..] });
    assert_eq!(folder.run("keygen --show a.key --json").json(), expected);
}

#[cfg(unix)]
#[test]
fn a_key_file_is_private() {
    use std::{fs, os::unix::fs::PermissionsExt};

    let folder = Folder::new();
    folder.run("keygen a.key").exits(0);
    assert_eq!(
        fs::metadata(folder.path("a.key"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );
    assert_eq!(folder.run("sign a.key --data 00").exits(0).stderr, "");
    fs::set_permissions(folder.path("a.key"), fs::Permissions::from_mode(0o644)).unwrap();
    folder
        .run("sign a.key --data 00")
        .exits(0)
        .says("other users can read");

    std::os::unix::fs::symlink(folder.path("target"), folder.path("link.key")).unwrap();
    folder.run("keygen link.key").refuses("never overwritten");
}

#[test]
fn sign_refuses_bad_input() {
    let folder = Folder::new()
        .with("none.json", "{}")
        .with("next.key", "tollscript-key 3");
    folder.run("keygen a.key").exits(0);
    folder.run("sign a.key").refuses("--context");
    folder
        .run("sign a.key --data 00 --context none.json")
        .refuses("cannot be used with");
    folder
        .run("sign a.key --context none.json")
        .refuses("no `tx_hash`");
    folder
        .run("sign a.key --tx-hash 00")
        .refuses("expected 32 bytes, found 1");
    folder
        .run("sign none.json --data 00")
        .refuses("none.json: not a key file");
    folder.run("sign next.key --data 00").refuses("version 3");
}

#[test]
fn roots_and_proofs_go_straight_into_a_spend() {
    let folder = Folder::new()
        .with("leaves.txt", "0xaa\nBB BB\n\ncc\n")
        .with("one.txt", "aa");
    folder.write("lock.fs", "Root Proof Leaf verify_merkle swap drop");
    let verify = |file: &str, index: usize, leaf: &str| -> i32 {
        let root = folder.run(&format!("merkle {file}")).answer();
        let proof = folder
            .run(&format!("merkle {file} --proof {index}"))
            .answer();
        folder
            .run(&format!(
                "verify lock.fs -D Root={root} -D Proof={proof} -D Leaf={leaf}"
            ))
            .status
    };
    for (index, leaf) in ["0xaa", "0xbbbb", "0xcc"].into_iter().enumerate() {
        assert_eq!(
            (
                verify("leaves.txt", index, leaf),
                verify("leaves.txt", index, "0xdd")
            ),
            (0, 1)
        );
    }
    assert_eq!(verify("one.txt", 0, "0xaa"), 0);
}

#[test]
fn leaves_may_be_text() {
    let folder = Folder::new();
    let by_text = folder
        .pipe("merkle - --text --proof-of b --json", "a\n b \n")
        .json();
    assert_eq!(
        by_text,
        folder.pipe("merkle - --proof 1 --json", "61\n62").json()
    );
    assert!(
        by_text["index"] == 1 && by_text["leaf"] == "62",
        "{by_text}"
    );
}

#[test]
fn merkle_refuses_bad_input() {
    let folder = Folder::new();
    folder.pipe("merkle -", "\n").refuses("no leaves");
    folder
        .pipe("merkle -", "aa\n\nbirch")
        .refuses("line 3")
        .says("--text");
    folder
        .pipe("merkle - --proof 2", "aa\nbb")
        .refuses("from 0 to 1");
    folder
        .pipe("merkle - --proof-of cc", "aa\nbb")
        .refuses("no leaf is `cc`");
}
