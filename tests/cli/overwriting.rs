//! No command writes over a secret key, or over one of its own inputs.

use std::fs::{self, File};

use crate::support::Folder;

const KEY: &str = "holds a secret key";
const INPUT: &str = "is an input of the command";

#[test]
fn a_key_is_kept_however_it_was_saved() {
    let folder = Folder::new().with("lock.fs", "1");
    folder.run("keygen k.hex").exits(0);
    let key = String::from_utf8(folder.read("k.hex")).unwrap();
    let utf16 = format!("\u{feff}{key}");
    let forms: [Vec<u8>; 6] = [
        key.clone().into(),
        format!("\u{feff}\r\n  {key}").into(),
        [b"the caf\xe9's key\n", key.as_bytes()].concat(),
        key.replace("key 1", "key 9").into(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        b"-----BEGIN PRIVATE KEY-----\nAAAA\n".into(),
    ];
    for form in forms {
        folder.write("k.hex", &form);
        folder.run("compile lock.fs --output k.hex").refuses(KEY);
        folder.run("trace lock.fs --html k.hex").exits(2);
        assert_eq!(folder.read("k.hex"), form);
    }
}

#[test]
fn an_input_is_kept_under_any_of_its_names() {
    let folder = Folder::new().with("a.hex", "8D").with("sub/w.hex", "8E");
    fs::hard_link(folder.path("a.hex"), folder.path("hard.bin")).unwrap();
    let mut names = vec!["a.hex", "./sub/../a.hex", "hard.bin", "sub/w.hex"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("a.hex", folder.path("soft.hex")).unwrap();
        names.push("soft.hex");
    }
    for name in names {
        let command = format!("compile a.hex --witness sub/w.hex --output {name}");
        folder.run(&command).refuses(INPUT);
    }
    let mut redirected = folder.command("compile - --lang hex --output a.hex");
    redirected.stdin(File::open(folder.path("a.hex")).unwrap());
    assert_eq!(redirected.output().unwrap().status.code(), Some(2));
    assert_eq!(folder.read("a.hex"), b"8D");
    assert_eq!(folder.read("sub/w.hex"), b"8E");
}

#[test]
fn an_empty_input_is_no_place_for_a_page() {
    let folder = Folder::new().with("lock.fs", "1").with("w.fs", "");
    folder
        .run("trace lock.fs -w w.fs --html w.fs")
        .refuses(INPUT);
}

#[test]
fn an_earlier_output_is_replaced() {
    let folder = Folder::new().with("lock.fs", "1").with("a.hex", "8e8e8e");
    folder.run("compile lock.fs --output a.hex").exits(0);
    assert_eq!(folder.read("a.hex"), b"8d\n");
}

/// Each command that writes a file, as a step of one story, with the file that it makes.
const STORY: [(&str, &str); 12] = [
    (
        "tx mint --chain chain.json --pay $KEY=500 --pay $LOCK=500 --pay $CONTRACT=500",
        "coins.json",
    ),
    ("tx build coins.json --key a.key --fee 1", "draft.json"),
    ("tx sign draft.json --key a.key", "signed.json"),
    ("tx apply signed.json --coins coins.json", "later.json"),
    (
        "tx build coins.json --script lock.fs -w spend.fs --change $KEY --fee 1",
        "locked.json",
    ),
    ("tx context locked.json --index 0", "context.json"),
    (
        "tx unlock locked.json --index 0 --script lock.fs -w spend.fs",
        "unlocked.json",
    ),
    (
        "tx build coins.json --script c.toll -D $OWNER --change $KEY --fee 1 --max-height 899",
        "toll.json",
    ),
    (
        "spend c.toll -D $OWNER --tx toll.json --key a.key",
        "spent.json",
    ),
    (
        "signers plan c.toll -D $OWNER --tx toll.json --signer a.key",
        "round.json",
    ),
    (
        "signers sign c.toll -D $OWNER --file round.json --key a.key",
        "full.json",
    ),
    (
        "signers finish c.toll -D $OWNER --file full.json",
        "finished.json",
    ),
];

#[test]
fn the_commands_for_transactions_and_contracts_keep_keys_and_inputs() {
    let folder = Folder::new()
        .with("chain.json", format!(r#"{{"id": "{}"}}"#, "07".repeat(32)))
        .with("lock.fs", "5 ==2")
        .with("spend.fs", "5")
        .with(
            "c.toll",
            "contract C(owner: key) { path p() { require signed(owner) and before(900); } }",
        );
    folder.run("keygen unused.key").exits(0);
    let owner = format!("owner={}", folder.run("keygen a.key").answer());
    let address = |of: &str| folder.run(&format!("address {of}")).answer();
    let names = [
        ("$KEY", address("a.key")),
        ("$LOCK", address("lock.fs")),
        ("$CONTRACT", address(&format!("c.toll -D {owner}"))),
        ("$OWNER", owner),
    ];
    for (command, product) in STORY {
        let fill = |text: String, (name, value): &(&str, String)| text.replace(name, value);
        let command = names.iter().fold(command.to_owned(), fill);
        let inputs = command
            .split(' ')
            .filter(|word| folder.path(word).is_file());
        for kept in inputs.chain(["unused.key"]) {
            let before = folder.read(kept);
            let cause = if kept.ends_with(".key") { KEY } else { INPUT };
            folder.run(&format!("{command} -o ./{kept}")).refuses(cause);
            assert_eq!(folder.read(kept), before, "{command}");
        }
        folder.run(&format!("{command} -o {product}")).exits(0);
    }
}
