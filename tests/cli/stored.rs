//! Files that a release wrote or read. Every later release must give these results for them.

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

#[test]
fn bip340_key_standard_policy_and_sparse_context() {
    let signature = run("sign bip340.key --context sparse-context.json").answer();
    run("disasm bip340-witness.hex").prints(&signature);
    let spend = "verify bip340-lock.hex -w bip340-witness.hex --context sparse-context.json";
    run(&format!("{spend} --policy standard-policy.json"))
        .exits(0)
        .prints("accepted");
}

#[test]
fn block_of_version_2_in_both_forms() {
    let results = run("block block-2.jsonl --json").exits(1).json_lines();
    assert_eq!(results[0]["gas_used"], 25_822);
    assert_eq!(results[1]["error"], "witness_not_canonical");
    assert_eq!(
        run("block block-2.block --json").exits(1).json_lines(),
        results
    );
}

#[test]
fn transaction_chain_and_coins() {
    let valid = run("tx verify transaction.json --json").exits(0).json();
    assert_eq!(
        valid["id"],
        "e3961a854ba3455913bea3e1351dbda53a31227a3cd3b9da830c963c4eb6b5b8"
    );
    assert_eq!(
        run("address lock.hex --chain chain.json --policy 2").answer(),
        "demo14rwlxtj6zl76shacfq7u4hff84yu6deuqhh3l99uwgh8hcfdwnusf8k9hf"
    );
    run("tx build coins.json --key bip340.key --fee 10")
        .exits(0)
        .prints("49990");
}
