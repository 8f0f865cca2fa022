//! What `--policy standard` changes in the commands that take one spend.

use serde_json::Value;

use crate::support::Folder;

const SPEND: &str = "script.fs --witness accepted.fs --context context.json";

fn covenant() -> Folder {
    let files = ["script.fs", "accepted.fs", "context.json"];
    files.iter().fold(Folder::new(), |folder, file| {
        folder.with_shipped(&format!("examples/scripts/covenant/{file}"))
    })
}

#[test]
fn check_names_the_fields() {
    let folder = covenant();
    folder
        .run("check script.fs --policy standard")
        .prints("tx_hash, coin_amount, coin_address, min_age, paired_output\n");
    let report = folder.run("check script.fs --policy standard --json");
    assert_eq!(report.json()["facts"][1]["name"], "coin_amount");
    let report = folder.run("check script.fs --json");
    assert_eq!(report.json()["facts"][1]["name"], Value::Null);
}

#[test]
fn a_trace_names_the_fields_in_each_form() {
    let folder = covenant();
    let trace = |flags: &str| folder.run(&format!("trace {SPEND} {flags}")).exits(0);
    trace("--policy standard")
        .prints("  read min_age: int\n")
        .prints("  read coin_amount: long\n")
        .prints("  read coin_address: 32 bytes\n")
        .prints("  read paired_output: [amount, address, data] or []\n");
    assert!(!trace("").stdout.contains("  read "));

    let steps = trace("--policy standard --json").json_lines();
    let fields = Vec::from_iter(steps.iter().filter_map(|step| step["field"].as_str()));
    assert_eq!(fields[..3], ["min_age", "coin_amount", "paired_output"]);
    trace("--policy standard --html -").prints(r#""field":"min_age""#);
}

#[test]
fn bytecode_has_the_names_too() {
    let folder = covenant().with("a.fs", "1073741825 tx_field 2147483648 tx_field");
    folder.write("a.hex", folder.run("compile a.fs").answer());
    folder
        .run("trace a.hex --context context.json --policy standard")
        .prints("1: [amount, address, data] or []\n")
        .prints("0: [amount, address, data, id, line] or []\n");
}

#[test]
fn the_debugger_names_the_field_that_it_is_about_to_read() {
    let folder = covenant();
    let debug = |flags: &str| folder.pipe(&format!("debug {SPEND} {flags}"), "stepi 2\n");
    debug("--policy standard").prints("before `tx_field`, which reads min_age: int\n");
    debug("").prints("before `tx_field`\n");
}

#[test]
fn the_names_are_included_from_any_folder_and_add_no_bytes() {
    let folder = Folder::new().with("standard.fs", "macro fee 1 ;");
    let compile = |text: &str| folder.pipe("compile -", text);
    assert_eq!(
        compile("include standard.fs fee min_age").answer(),
        compile("12 tx_field 10 tx_field").answer()
    );
    compile("fee min_age").refuses("include standard.fs");
}

#[test]
fn a_witness_in_source_is_made_canonical_and_one_in_bytes_is_judged() {
    let folder = Folder::new()
        .with("lock.fs", "6 ==2 or_die [1, 2] ==2")
        .with("spend.fs", "[1, 2] int4 6");
    let compile = |flags: &str| folder.run(&format!("compile lock.fs -w spend.fs {flags}"));
    let verify = |witness: &str| {
        folder.run(&format!(
            "verify lock.fs -w {witness} --policy standard --json"
        ))
    };
    folder.write("as-written.hex", compile("").answer());
    folder.write("canonical.hex", compile("--policy standard").answer());
    assert_eq!(
        compile("--canonical-witness").answer(),
        compile("--policy standard").answer()
    );

    folder.run("verify lock.fs -w as-written.hex").exits(0);
    let refused = verify("as-written.hex").exits(1).json();
    assert_eq!(refused["error"], "witness_not_canonical");
    assert_eq!(verify("spend.fs").exits(0), verify("canonical.hex"));
    folder
        .run("trace lock.fs -w spend.fs --policy standard")
        .exits(0);
    folder
        .pipe("debug lock.fs -w spend.fs --policy standard", "continue\n")
        .prints("accepted");
}
