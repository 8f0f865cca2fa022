use crate::support::Folder;

fn time_lock() -> Folder {
    Folder::new()
        .with("lock.fs", "7 ==2 or_die height 100 >")
        .with("w.fs", "7")
        .with("tx.json", r#"{"height": 101}"#)
}

#[test]
fn gives_the_verdict_and_its_reason() {
    let folder = time_lock()
        .with("early.json", r#"{"height": 100}"#)
        .with("w.hex", "94")
        .with("code.fs", "3 4 +");
    let ran = folder
        .run("verify lock.fs --witness w.fs --context tx.json")
        .exits(0)
        .prints("accepted\ngas:");
    assert_eq!(ran.stderr, "");
    folder
        .run("verify lock.fs -w w.fs -c early.json")
        .exits(1)
        .prints("rejected: false_result");
    folder
        .run("verify lock.fs -w w.hex -c tx.json")
        .exits(1)
        .prints("rejected: failed")
        .says("lock.fs:1:7");
    folder
        .run("verify lock.fs -w w.fs")
        .exits(1)
        .prints("rejected: unavailable");
    let object = folder
        .run("verify lock.fs -w code.fs --json")
        .exits(1)
        .json();
    assert!(
        object["error"] == "witness_not_data" && object["part"] == "witness",
        "{object}"
    );
}

#[test]
fn the_default_policy_is_transaction() {
    let folder = Folder::new()
        .with("a.fs", "begin 1 until 1")
        .with("p.json", r#"{"loops": true}"#);
    folder.run("verify a.fs").exits(1).says("loop_forbidden");
    folder.run("verify a.fs --policy contract").exits(0);
    folder.run("verify a.fs --policy p.json").exits(0);
    folder
        .run("verify a.fs --policy p.json --no-loops")
        .exits(1);
}

#[test]
fn an_empty_script_gets_a_warning() {
    time_lock()
        .with("lost.hex", "")
        .run("verify lost.hex -w w.fs")
        .exits(0)
        .says("lost.hex: the script is empty");
}

#[test]
fn what_a_script_prints_is_kept_apart_from_the_verdict() {
    let ran = Folder::new().pipe(
        "verify - --policy program",
        r#"." accepted" 0x80000001 host 0"#,
    );
    assert!(
        ran.exits(1)
            .says("accepted\n")
            .stdout
            .starts_with("rejected")
    );
}

#[test]
fn a_dry_run_is_never_a_verdict() {
    let folder = Folder::new().with("lock.fs", "Sig 0x11 0x22 verify_sig");
    folder
        .run("verify lock.fs -D Sig=0x01")
        .exits(1)
        .prints("bad_signature");
    for command in ["verify", "run"] {
        let ran = folder
            .run(&format!("{command} lock.fs -D Sig=0x01 --dry-run"))
            .exits(3)
            .prints("gas:");
        assert!(
            ran.stdout.starts_with("DRY RUN") && !ran.stdout.contains("accepted"),
            "{ran:?}"
        );
    }
    let ran = folder
        .run("verify lock.fs -D Sig=0x --dry-run")
        .exits(4)
        .prints("would stop with false_result");
    assert!(!ran.stdout.contains("rejected"), "{ran:?}");
    let object = folder
        .run("verify lock.fs -D Sig=0x01 --dry-run --json")
        .exits(3)
        .json();
    assert!(
        object["error"] == "dry_run" && object["stack"].is_null(),
        "{object}"
    );
    assert_eq!(object["dry_run"]["stack"][0], "00000001");
}

#[test]
fn the_bomb_is_refused() {
    let folder = Folder::new().with_shipped("examples/workloads/bomb.fs");
    folder
        .run("verify bomb.fs")
        .exits(1)
        .prints("rejected: out_of_");
    folder
        .run("run bomb.fs --policy transaction")
        .exits(1)
        .says("out_of_");
}

#[test]
fn a_bad_policy_or_context_is_no_verdict() {
    let folder = time_lock();
    folder
        .run("verify lock.fs --policy contrct")
        .refuses("did you mean `contract`?");
    for (flag, content, cause) in [
        (
            "policy",
            "{\n\"max_gass\": 1}",
            "bad.json: line 2: unknown key `max_gass`: did you mean `max_gas`?",
        ),
        ("policy", r#"{"deny": ["hsah"]}"#, "did you mean `hash`?"),
        (
            "policy",
            r#"{"loops": true, "loops": false}"#,
            "repeated key `loops`",
        ),
        ("policy", r#"{"version": 2}"#, "unknown rules version 2"),
        ("policy", "", "the file is empty"),
        ("context", r#"{"heigth": 1}"#, "did you mean `height`?"),
        ("context", r#"{"height": 4294967296}"#, "from 0 to 2^32 - 1"),
        (
            "context",
            r#"{"tx_hash": "00"}"#,
            "expected 32 bytes, found 1",
        ),
        ("context", "{“height”: 1}", "straight double quotes"),
        ("context", r#"{"height": 1"#, "the text ends inside"),
        ("context", r#"{"height": NaN}"#, "not valid JSON at `NaN}`"),
        ("context", "{} {}", "trailing characters"),
    ] {
        folder.write("bad.json", content);
        folder
            .run(&format!("verify lock.fs --json --{flag} bad.json"))
            .refuses(cause);
    }
}
