use serde_json::{Value, json};
use tollscript::wallet::Key;

use crate::support::Folder;

const SPENDS: u8 = 60;
const FORGED: [usize; 2] = [17, 44];

/// Spends with a key and a transaction hash each, of which those at `FORGED` sign another hash.
fn key_spends() -> String {
    let spend = |index: u8| -> String {
        let key = Key::from_secret(&[index; 32]);
        let signed = if FORGED.contains(&index.into()) {
            !index
        } else {
            index
        };
        let case = json!({
            "name": format!("spend {index}"),
            "script": format!("c80200000020{}29", hex::encode(key.public_key())),
            "witness": format!("0200000040{}", hex::encode(key.sign(&[signed; 32]))),
            "context": { "tx_hash": hex::encode([index; 32]) },
        });
        format!("{case}\n")
    };
    (0..SPENDS).map(spend).collect()
}

fn errors(results: &[Value]) -> Vec<&str> {
    results
        .iter()
        .map(|result| result["error"].as_str().unwrap_or(""))
        .collect()
}

#[test]
fn names_each_rejection_and_sums_up() {
    let folder = Folder::new().with("a.jsonl", key_spends());
    let ran = folder
        .run("block a.jsonl")
        .exits(1)
        .prints("line 18 (spend 17): bad_signature");
    let ran = ran
        .prints("line 45 (spend 44)")
        .prints("60 spends, 2 rejected, in ");
    assert_eq!((ran.stdout.lines().count(), &*ran.stderr), (3, ""));
    folder
        .pipe("block -", r#"{"script":"8d"}"#)
        .exits(0)
        .prints("1 spend, 0 rejected");
    folder.pipe("block -", "").exits(0).prints("0 spends");
}

#[test]
fn a_block_has_a_gas_limit_and_a_charge_for_each_spend() {
    let folder = Folder::new().with("a.jsonl", "{\"script\":\"8d\"}\n".repeat(3));
    let results = folder.run("block a.jsonl --json --no-stacks").json_lines();
    assert_eq!(results[2], json!({ "gas_used": 18, "ram_peak": 16 }));

    let limited = |flags: &str| folder.run(&format!("block a.jsonl --block-gas {flags}"));
    limited("54").exits(0);
    limited("354 --spend-gas 100").exits(0);
    limited("235 --spend-gas 100")
        .exits(1)
        .prints("line 2: the block's gas comes to 236")
        .prints("2 spends, 0 rejected");
    assert_eq!(limited("0 --json").exits(1).json_lines().len(), 1);
    folder
        .run("block a.jsonl --spend-gas 100")
        .refuses("--block-gas");
}

#[test]
fn threads_batching_and_packing_change_no_result() {
    let folder = Folder::new();
    folder.write(
        "a.jsonl",
        key_spends() + &folder.run("generate -n 60").stdout,
    );
    folder
        .run("block a.jsonl --pack a.block")
        .exits(0)
        .says("120 spends");
    assert!(folder.read("a.block").len() < folder.read("a.jsonl").len() / 2);
    let single = folder
        .run("block a.jsonl --json --no-batch --threads 1")
        .exits(1)
        .says("120 spends")
        .json_lines();
    let forged = errors(&single[..SPENDS.into()])
        .into_iter()
        .enumerate()
        .filter(|(_, error)| !error.is_empty());
    assert_eq!(
        forged.collect::<Vec<_>>(),
        FORGED.map(|index| (index, "bad_signature"))
    );
    for arguments in ["a.jsonl --threads 1", "a.jsonl --threads 3", "a.block"] {
        assert_eq!(
            folder
                .run(&format!("block --json {arguments}"))
                .json_lines(),
            single,
            "{arguments}"
        );
    }
}

#[test]
fn order_holds_across_groups() {
    let cases: String = (0..9_000u32)
        .map(|number| format!("{{\"script\":\"00{number:08x}\"}}\n"))
        .collect();
    let results = Folder::new()
        .pipe("block - --json", cases)
        .exits(1)
        .says("9000 spends, 1 rejected")
        .json_lines();
    assert!((1..9_000).all(|number| results[number]["stack"][0] == format!("{number:08x}")));
}

#[test]
fn a_case_comes_before_the_flags() {
    let cases = [
        json!({ "lang": "forth", "source": "height 5 ==2" }),
        json!({ "lang": "forth", "source": "height 6 ==2 slash and", "context": { "height": 6 } }),
        json!({ "lang": "forth", "source": "begin 1 until 1" }),
        json!({ "lang": "forth", "source": "begin 1 until 1", "policy": {} }),
    ];
    let folder = Folder::new().with("a.jsonl", cases.map(|case| case.to_string()).join("\n"));
    folder.write("c.json", r#"{"height": 5, "slash": true}"#);
    let results = |flags: &str| -> Vec<Value> {
        folder
            .run(&format!("block a.jsonl --json {flags}"))
            .json_lines()
    };
    assert_eq!(
        errors(&results("")),
        [
            "unavailable",
            "unavailable",
            "loop_forbidden",
            "loop_forbidden"
        ]
    );
    assert_eq!(
        errors(&results("-c c.json --policy contract")),
        ["", "", "", "loop_forbidden"]
    );
    assert_eq!(errors(&results("--gas 1")), ["out_of_gas"; 4]);
}

#[test]
fn a_bad_record_ends_the_run_after_the_results_before_it() {
    let folder = Folder::new().with(
        "a.jsonl",
        "{\"script\":\"8d\"}\n{\"lang\":\"forth\",\"source\":\"if\"}",
    );
    let ran = folder
        .run("block a.jsonl --json")
        .exits(2)
        .says("a.jsonl: line 2: its source does not compile");
    assert_eq!(errors(&ran.json_lines()), [""]);
    folder.run("block a.jsonl --pack a.block").refuses("line 2");
    assert!(!folder.path("a.block").exists());
    folder.run("block a.jsonl --threads 0").refuses("--threads");
}

#[test]
fn packing_overwrites_nothing() {
    let folder = Folder::new().with("a.jsonl", key_spends());
    folder
        .run("block a.jsonl --pack a.jsonl")
        .refuses("a.jsonl: ");
    assert_eq!(folder.read("a.jsonl"), key_spends().as_bytes());
}

#[test]
fn a_damaged_packed_block_is_refused() {
    let folder = Folder::new();
    folder
        .pipe("block - --pack a.block", r#"{"script":"8d"}"#)
        .exits(0);
    let whole = folder.read("a.block");
    let changed =
        |at: usize, byte: u8| -> Vec<u8> { [&whole[..at], &[byte], &whole[at + 1..]].concat() };
    for (bytes, cause) in [
        (changed(3, 0), "magic number"),
        (changed(8, 3), "version 3"),
        (
            changed(15, 0xff),
            "record 1 at byte 12: the record is larger than 16 MiB",
        ),
        (changed(16, 9), "record 1 at byte 12: the record is damaged"),
        (changed(whole.len() - 8, 2), "says that it has 2"),
        (whole[..20].to_vec(), "cut short at byte 20"),
        (whole[..whole.len() - 12].to_vec(), "record 2 at byte"),
        ([&whole[..], &[0]].concat(), "trailing bytes"),
    ] {
        folder.pipe("block -", bytes).refuses(cause);
    }
}

#[test]
fn generated_cases_keep_their_scheme_in_vectors_and_in_a_packed_block() {
    let folder = Folder::new();
    let cases = folder.run("generate --count 60 --policy contract --scheme bip340");
    folder.write("cases.jsonl", cases.stdout);
    folder.run("vectors cases.jsonl").exits(0);
    folder.run("block cases.jsonl --pack cases.block").exits(0);

    let results = |flags: &str| folder.run(&format!("block --json {flags}")).stdout;
    let batched = results("cases.block");
    assert_eq!(batched, results("cases.jsonl --no-batch"));
    assert_ne!(batched, results("cases.block --scheme ed25519"));
}
