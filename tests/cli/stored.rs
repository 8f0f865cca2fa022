//! Files that release 1.0 wrote or read. Every later release must give these results for them.

use crate::support::{Folder, Ran, shipped};

fn run(arguments: &str) -> Ran {
    Ran::of(
        Folder::new()
            .command(arguments)
            .current_dir(shipped("testvectors/v1/stored")),
        b"",
    )
}

#[test]
fn bytecode_context_and_policy() {
    for form in ["hex", "bin"] {
        let spend = format!("verify lock.{form} --witness witness.{form} --context context.json");
        run(&format!("{spend} --policy policy.json"))
            .exits(0)
            .prints("accepted");
        run(&spend).exits(1).prints("function_forbidden");
    }
}

#[test]
fn key() {
    let signature = run("sign owner.key --context context.json").answer();
    run("disasm witness.hex").prints(&signature);
    run("disasm lock.hex").prints(&run("keygen --show owner.key").answer());
}

#[test]
fn cases() {
    assert_eq!(run("vectors cases.jsonl").answer(), "4 passed, 0 failed");
}

#[test]
fn block_in_both_forms() {
    let results = run("block block.jsonl --json").exits(1).json_lines();
    let errors: Vec<Option<&str>> = results
        .iter()
        .map(|result| result["error"].as_str())
        .collect();
    assert_eq!(errors, [None, Some("bad_signature"), None]);
    assert_eq!(
        run("block block.block --json").exits(1).json_lines(),
        results
    );
    run("block block.block")
        .prints("record 2 at byte")
        .prints("(replayed)");
}
