//! Files as people save them give the clean file's result.

use serde_json::json;

use crate::support::Folder;

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn variants(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    vec![
        ("byte-order mark and CRLF", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(clean, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(clean, u16::to_be_bytes)),
        ("CR", clean.replace('\n', "\r").into()),
        (
            "blank lines",
            format!("\n \n{}", clean.replace('\n', "\n\t\n")).into(),
        ),
        ("no last newline", clean.trim_end().into()),
        ("non-breaking spaces", clean.replace(' ', "\u{a0}").into()),
        ("upper-case hex", clean.replace("abcd", "ABCD").into()),
    ]
}

#[test]
fn every_kind_of_file_reads_alike() {
    let key = std::fs::read_to_string(crate::support::shipped("testvectors/v1/stored/owner.key"))
        .unwrap();
    let address = "toll1ss4pshaxdkrqwpqrt2a8n2rdpg4jf6wr08hlduw38t8se2p64l2q2ldt88";
    let (id, open) = ("abcd".repeat(16), json!({"amount": 5, "address": address}));
    let coin = json!({"id": id, "amount": 9, "address": address, "height": 0});
    let chain = format!("{:#}\n", json!({"id": id, "min_amount": 2}));
    let coins = json!({"chain": {"id": id}, "height": 1, "coins": [coin]});
    let inputs = json!([{"coin": id, "gas_limit": 100}]);
    let transaction =
        json!({"chain": {"id": id}, "height": 1, "inputs": inputs, "outputs": [open]});
    for (name, clean, arguments) in [
        ("t.json", &*format!("{transaction:#}\n"), "tx show t.json"),
        (
            "coins.json",
            &format!("{coins:#}\n"),
            &format!("tx build coins.json --script open.fs --pay {address}=8 --fee 1"),
        ),
        (
            "chain.json",
            &chain,
            &format!("tx mint --chain chain.json --pay {address}=8"),
        ),
        ("a.fs", "% sum\n2 3 +\n0xabcd\n", "run a.fs"),
        ("a.hex", "0x8e 0x8f 32\n04 abcd\n", "run a.hex"),
        (
            "c.json",
            "{\n \"caller\": \"0xabcd 01\",\n \"height\": 7\n}\n",
            "run facts.fs -c c.json",
        ),
        (
            "p.json",
            "{\n \"preset\": \"contract\",\n \"max_ram\": 999\n}\n",
            "run ram.fs --policy p.json",
        ),
        (
            "a.jsonl",
            "{\"script\": \"04 abcd\"}\n{\"script\": \"0x8d\"}\n",
            "block a.jsonl --json",
        ),
        ("leaves.txt", "abcd 01\n0xabcd\n", "merkle leaves.txt"),
        ("a.key", &key, "sign a.key --data 00"),
    ] {
        let folder = Folder::new()
            .with("facts.fs", "id_of_caller height")
            .with("ram.fs", "ram")
            .with("open.fs", "1")
            .with(name, clean);
        let expected = folder.run(arguments).answer();
        for (change, bytes) in variants(clean) {
            folder.write(name, bytes);
            assert_eq!(
                folder.run(arguments).answer(),
                expected,
                "{name} with {change}"
            );
        }
    }
}

#[test]
fn joined_files_may_keep_their_marks() {
    let joined = "\u{feff}{\"script\": \"8d\"}\r\n".repeat(2);
    assert_eq!(
        Folder::new().pipe("vectors -", joined).answer(),
        "2 passed, 0 failed"
    );
}

#[test]
fn another_encoding_is_named_as_the_cause() {
    let folder = Folder::new();
    folder
        .pipe("vectors -", b"{\"script\":\"8d\"}\n{\"name\":\"caf\xe9\"}")
        .refuses("line 2")
        .says("UTF-8");
    folder
        .pipe("vectors -", b"\xff\xfe\0\0{\0\0\0")
        .refuses("UTF-32");
    folder
        .pipe("merkle - --text", b"caf\xe9")
        .refuses("not UTF-8");
}
