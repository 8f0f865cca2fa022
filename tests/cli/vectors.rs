use crate::support::Folder;

const PASSES: &str = r#"{"script": "8d", "expect": {"stack": ["00000001"]}}"#;

#[test]
fn runs_files_and_folders() {
    let folder = Folder::new()
        .with("all/a.jsonl", PASSES)
        .with("all/deep/b.JSONL", PASSES)
        .with("all/notes.txt", "?");
    let folder = folder
        .with("all/._a.jsonl", "?")
        .with_shipped("testvectors/rules.jsonl");
    assert_eq!(
        folder.run("vectors all all/a.jsonl").answer(),
        "3 passed, 0 failed"
    );
    folder
        .run("vectors rules.jsonl --engine adaptive")
        .exits(0)
        .prints(" passed, 0 failed");
    let ran = folder.run("vectors all --json").exits(0).says("2 passed");
    assert_eq!(ran.json_lines()[1]["stack"][0], "00000001");
}

#[test]
fn every_expected_key_is_compared() {
    for (case, mismatch) in [
        (
            r#""script":"8d","expect":{"stack":[]}"#,
            r#"stack: expected [], got ["00000001"]"#,
        ),
        (
            r#""script":"8d","expect":{"gas_used":0}"#,
            "gas_used: expected 0",
        ),
        (
            r#""script":"8d","expect":{"ram_peak":0}"#,
            "ram_peak: expected 0, got 16",
        ),
        (
            r#""script":"8d","expect":{"output":"x"}"#,
            r#"output: expected "x", got """#,
        ),
        (
            r#""script":"8d","expect":{"exit_code":0}"#,
            "exit_code: expected 0, got null",
        ),
        (
            r#""script":"8d","expect":{"error":true}"#,
            "expected a rejection, got success",
        ),
        (
            r#""script":"0d""#,
            "expected success, got failed at script offset 0",
        ),
        (r#""script":"8c","mode":"verify""#, "got false_result"),
        (
            r#""script":"0d","expect":{"error":"overflow"}"#,
            "expected overflow, got failed",
        ),
        (
            r#""lang":"forth","source":"if","expect":{"error":true}"#,
            "got compile_error",
        ),
        (
            r#""lang":"forth","source":"1","expect":{"bytecode":"8e"}"#,
            r#"bytecode: expected "8e", got "8d""#,
        ),
    ] {
        let ran = Folder::new().pipe(
            "vectors -",
            format!("{PASSES}\n{{\"name\":\"odd\",{case}}}"),
        );
        let ran = ran
            .exits(1)
            .prints("FAIL <stdin>, line 2 (odd)")
            .prints(mismatch);
        assert!(ran.stdout.ends_with("\n1 passed, 1 failed\n"), "{ran:?}");
    }
}

#[test]
fn a_bad_record_is_named_by_its_line() {
    for (record, cause) in [
        (
            r#"{"scirpt": "8d"}"#,
            "unknown key `scirpt`: did you mean `script`?",
        ),
        (
            r#"{"script": "8d", "policy": {"max_gaz": 1}}"#,
            "did you mean `max_gas`?",
        ),
        (
            r#"{"script": "8d", "expect": {"error": "out_of_gaz"}}"#,
            "did you mean `out_of_gas`?",
        ),
        (
            r#"{"script": "8d", "expect": {"error": false}}"#,
            "leave `error` out",
        ),
        (
            r#"{"script": "8d", "mode": "verfy"}"#,
            "did you mean `verify`?",
        ),
        (
            r#"{"script": "8d", "witness": "zz"}"#,
            "`witness`: `z` is not a hex digit",
        ),
        (r#"{"script": "8d", "input": "two words"}"#, "`input`"),
        (
            r#"{"lang": "froth", "source": ""}"#,
            "did you mean `forth`?",
        ),
        (
            r#"{"script": "8d", "lang": "forth", "source": ""}"#,
            "either `script`",
        ),
        ("{}", "either `script`"),
        ("[", "one object on one line"),
        (
            &format!(
                r#"{{"script":"","context":{{"fields":{}"#,
                "[".repeat(9_999)
            ),
            "100 deep",
        ),
        (&"x".repeat((16 << 20) + 1), "longer than 16 MiB"),
    ] {
        let folder = Folder::new().with("a.jsonl", format!("{PASSES}\r\n\r\n{record}"));
        folder
            .run("vectors a.jsonl")
            .refuses("a.jsonl: line 3: ")
            .says(cause);
    }
}

#[test]
fn no_cases_is_no_pass() {
    let folder = Folder::new().with("empty/a.txt", "");
    folder
        .run("vectors empty")
        .refuses("empty: there are no cases");
    folder.run("vectors absent").refuses("absent: ");
}

#[test]
fn generated_cases_are_seeded_and_pass() {
    let folder = Folder::new();
    let ran = folder.run("generate --count 60 --seed 7").exits(0);
    assert_eq!(
        folder.pipe("vectors -", &ran.stdout).answer(),
        "60 passed, 0 failed"
    );
    assert!(
        ran.stdout
            .starts_with(&folder.run("generate --count 3 --seed 7").answer())
    );
    assert_ne!(
        ran.json_lines()[0]["script"],
        folder.run("generate -n 1 --seed 8").json()["script"]
    );

    let expectations = ran
        .json_lines()
        .into_iter()
        .map(|case| case["expect"].clone());
    let (rejected, accepted): (Vec<_>, Vec<_>) =
        expectations.partition(|expect| expect["error"].is_string());
    assert!(!rejected.is_empty() && rejected.iter().all(|expect| expect["gas_used"].is_null()));
    assert!(!accepted.is_empty());
    assert!(
        accepted
            .iter()
            .all(|expect| expect["gas_used"].is_u64() && expect["ram_peak"].is_u64())
    );
}

#[test]
fn generate_takes_a_policy() {
    let cases = Folder::new()
        .run("generate -n 20 --policy contract")
        .exits(0)
        .json_lines();
    assert!(
        cases
            .iter()
            .all(|case| case["policy"]["preset"] == "contract")
    );
    Folder::new()
        .run("generate -n many")
        .refuses("whole number");
}
