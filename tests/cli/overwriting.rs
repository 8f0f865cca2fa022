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
