//! `address`.

use serde_json::json;

use crate::support::Folder;

const OPEN: &str = "toll1ss4pshaxdkrqwpqrt2a8n2rdpg4jf6wr08hlduw38t8se2p64l2q2ldt88";

fn chain() -> String {
    let policies = json!({
        "1": {"policy": {"preset": "standard"}},
        "2": {"policy": {"preset": "contract"}, "first_height": 5000},
    });
    json!({"id": "07".repeat(32), "prefix": "demo", "policies": policies}).to_string()
}

#[test]
fn a_script_has_the_specified_address_in_any_form() {
    let folder = Folder::new()
        .with("a.fs", "1")
        .with("0x8d.hex", "8d")
        .with("a.bin", [0x8d]);
    for file in ["a.fs", "0x8d.hex", "a.bin"] {
        assert_eq!(folder.run(&format!("address {file}")).answer(), OPEN);
    }
    let hex = "842a185fa66d860704035aba79a86d0a2b24e9c379eff6f1d13acf0ca83aafd4";
    assert_eq!(
        folder.run("address a.fs --json").exits(0).json(),
        json!({"address": OPEN, "hex": hex})
    );
}

#[test]
fn a_keys_address_is_that_of_its_script_and_not_its_hash() {
    let folder = Folder::new().with("lock.fs", "tx_hash Owner verify_sig");
    let key = folder.run("keygen a.key").answer();
    folder.run("keygen secret").exits(0);
    let address = folder.run("address a.key --json").exits(0).json();
    for other in [
        format!("lock.fs -D Owner={key}"),
        key.clone(),
        key.to_uppercase(),
    ] {
        let ran = folder.run(&format!("address {other} --json"));
        assert_eq!(ran.json(), address, "{other}");
    }
    let hash = folder.run("keygen --show a.key --json").json();
    assert_ne!(hash["address"], address["hex"]);
    folder.run("address secret").refuses("extension");
    folder.run("address secret --key").exits(0).prints("toll1");
}

#[test]
fn a_key_that_would_lose_the_coin_is_refused() {
    let folder = Folder::new();
    let key = folder.run("keygen a.key").answer();
    folder.run("keygen b.key --scheme bip340").exits(0);
    for (given, cause) in [
        (format!("0x{}", "00".repeat(32)), "anyone can sign"),
        (format!("0x02{}", "00".repeat(31)), "no signature is valid"),
        (key[..64].into(), "has 32 bytes, and this has 31"),
        (key[..65].into(), "two digits for each byte"),
        (format!("{key},"), "`,` is not a hex digit"),
        (key[2..].into(), "is given with 0x"),
        ("b.key".into(), "the key is for bip340"),
    ] {
        folder.run(&format!("address {given}")).refuses(cause);
    }
}

#[test]
fn a_script_that_the_policy_forbids_has_no_address() {
    let folder = Folder::new()
        .with("loop.fs", "begin 1 until 1")
        .with("chain.json", chain());
    let refused = folder.run("address loop.fs").exits(1);
    assert_eq!(refused.says("loop.fs:1:9").stdout, "");
    let refused = folder.run("address loop.fs --json").exits(1).json();
    assert_eq!(refused["error"], "loop_forbidden");
    folder
        .run("address loop.fs --chain chain.json --policy 2")
        .exits(0)
        .prints("demo1");
}

#[test]
fn the_policys_number_is_hashed_and_the_prefix_is_not() {
    let folder = Folder::new().with("a.fs", "1").with("chain.json", chain());
    let of = |flags: &str| folder.run(&format!("address a.fs --json {flags}")).json();
    assert_eq!(of("--chain chain.json")["hex"], of("")["hex"]);
    assert_eq!(of("--chain chain.json"), of("--prefix demo"));
    let second = of("--chain chain.json --policy 2");
    assert_ne!(second["hex"], of("")["hex"]);
    assert_eq!(second, of("--chain chain.json --policy contract"));
    folder.run("address a.fs --policy 2").refuses("only: 1");
    folder.run("address a.fs --prefix Demo").refuses("capitals");
}

#[test]
fn a_fault_of_a_whole_file_is_not_put_on_its_first_line() {
    let chain = json!({"id": "07".repeat(32), "prefix": "Demo"});
    Folder::new()
        .with("a.fs", "1")
        .with("chain.json", format!("{chain:#}"))
        .run("address a.fs --chain chain.json")
        .refuses("chain.json: a prefix is");
}
