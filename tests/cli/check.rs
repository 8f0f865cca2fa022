//! `check`.

use serde_json::json;

use crate::support::Folder;

fn example(name: &str) -> Folder {
    let files = ["script.fs", "accepted.fs", "context.json"];
    files.iter().fold(Folder::new(), |folder, file| {
        folder.with_shipped(&format!("examples/scripts/{name}/{file}"))
    })
}

#[test]
fn tells_what_a_sound_script_needs() {
    example("hashed-time-lock")
        .run("check script.fs --witness accepted.fs --strict --policy standard")
        .exits(0)
        .prints("transaction: allowed")
        .prints("tx_hash, min_height")
        .prints("1. a signature")
        .prints("a witness of up to 107 bytes")
        .prints("warnings  none\n");
}

#[test]
fn its_bounds_cover_what_verify_reports() {
    let folder = example("covenant");
    let flags = "script.fs --witness accepted.fs --context context.json --json";
    let report = folder.run(&format!("check {flags}")).exits(0).json();
    let real = folder.run(&format!("verify {flags}")).exits(0).json();
    assert!(report["bounds"]["gas"].as_u64() >= real["gas_used"].as_u64());
    assert!(report["bounds"]["ram"].as_u64() >= real["ram_peak"].as_u64());
    assert_eq!(report["bounds"]["answer_bytes"], 256);
    assert_eq!(
        report["witnesses"],
        json!([{ "values": [["signature"]], "functions": 0, "least_bytes": 69 }])
    );
    assert_eq!(report["facts"][1]["field"], 0);
    let wider = folder
        .run(&format!(
            "check {flags} --answer-bytes 500 --witness-bytes 80"
        ))
        .json();
    assert_eq!(
        (
            &wider["bounds"]["answer_bytes"],
            &wider["bounds"]["witness_bytes"]
        ),
        (&json!(500), &json!(80))
    );
}

#[test]
fn the_source_or_a_witness_shows_hidden_functions() {
    let folder = example("hidden-branches");
    folder
        .run("check script.fs --strict")
        .exits(0)
        .prints("transaction: function_forbidden at script.fs:")
        .prints("2 values and 1 function");
    folder.write("script.hex", folder.run("compile script.fs").answer());
    folder
        .run("check script.hex")
        .exits(0)
        .prints("none: a function is called whose body only a witness can show")
        .prints("apart from what unseen functions read")
        .says("warning[hidden_function]");
    folder
        .run("check script.fs -w accepted.fs")
        .prints("2 values and 1 function")
        .prints("gas at most");
    folder.run("check script.hex --strict").exits(1);
    folder
        .run("check script.fs --no-functions")
        .exits(1)
        .says("function_forbidden");
}

#[test]
fn warns_at_the_source_line_in_each_language() {
    for (name, source, warning, line) in [
        ("a.fs", "1 return\n2 drop", "unreachable_code", "2 | 2 drop"),
        (
            "a.sc",
            "TRUE, FIN\n5, DROP",
            "unreachable_code",
            "2 | 5, DROP",
        ),
        ("a.nsg", "1\n7 print", "host_call", "2 | 7 print"),
        ("a.slg", "// reads\nINP &a", "host_call", "2 | INP &a"),
        ("a.shrek", "SR", "unsigned_path", "1 | SR"),
        ("a.hex", "8d0b8e14", "unreachable_code", "3 | 2 "),
    ] {
        let ran = Folder::new()
            .with(name, source)
            .run(&format!("check {name}"))
            .exits(0);
        ran.says(&format!("warning[{warning}]"))
            .says(&format!("--> {name}:"))
            .says(line)
            .says("help:");
    }
}

#[test]
fn json_has_each_warning_with_its_place() {
    let folder = Folder::new().with("a.fs", "height\n0 /");
    let report = folder.run("check a.fs --json").exits(1).json();
    let warning = &report["warnings"][0];
    assert_eq!(
        [&warning["name"], &warning["offset"], &warning["line"]],
        [&json!("never_accepts"), &json!(2), &json!(2)]
    );
    assert!(warning["hint"].is_string() && report["bounds"].is_null());
    assert_eq!(report["no_bound"]["name"], "never_accepts");
}

#[test]
fn only_strict_fails_on_a_warning() {
    let folder = Folder::new();
    folder
        .pipe("check -", "height 5 >")
        .exits(0)
        .says("warning[unsigned_path]");
    folder.pipe("check - --strict", "height 5 >").exits(1);
    let folder = example("pay-to-key");
    folder
        .run("check script.fs --witness-bytes 68")
        .exits(0)
        .prints("it takes 69 bytes");
    folder
        .run("check script.fs --witness-bytes 68 --strict")
        .exits(1);
}

#[test]
fn bad_input() {
    let folder = Folder::new()
        .with("a.fs", "1")
        .with("w.fs", "1 dup")
        .with("bad.fs", "DUP")
        .with("a.hex", "01");
    folder.run("check none.fs").refuses("none.fs");
    folder.run("check bad.fs").refuses("did you mean `dup`?");
    folder
        .run("check a.fs --witness w.fs")
        .refuses("witness_not_data")
        .says("--> w.fs:1:3");
    folder
        .run("check a.fs --witness-bytes many")
        .refuses("whole number");
    folder
        .run("check a.hex")
        .exits(1)
        .prints("program: unknown_opcode");
    assert_eq!(
        folder.run("check bad.fs --json").exits(2).json()["error"],
        "compile_error"
    );
}
