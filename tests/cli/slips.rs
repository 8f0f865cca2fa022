//! Slips that would lose money in silence, as the command meets them.

use std::fs;

use crate::support::{Folder, shipped};

#[test]
fn a_slip_in_forth_is_a_warning_and_keeps_the_bytes_of_the_first_release() {
    for (name, bytes, warning) in [
        (
            "missing-fetch",
            "00000dbba08d788d798c3650460d485c8d36",
            "`Deadline @`",
        ),
        (
            "misspelt-store",
            "8c8d78938e788d79",
            "did you mean `Total`?",
        ),
        (
            "slot-collision",
            "03328d7804270f8d788d79",
            "slot 1 is also the variable `Limit`",
        ),
        (
            "opcode-as-variable",
            "ac8a788e65788f6678",
            "`channels` is an opcode",
        ),
        ("macro-number", "8d", "the literal `1000`"),
        ("thousands-comma", "5c04034816828c36", "`840000`"),
        (
            "missing-comma",
            "84848d168288848e168288168288",
            "adds 2 values",
        ),
        ("unicode-comment", "5c0403e836", "U+202C"),
        ("unicode-name", "04270f", "U+200B"),
        ("open-comment", "8d", "`(` is inside a comment"),
    ] {
        let folder = Folder::new().with_shipped(&format!("tests/locks/{name}.fs"));
        let ran = folder.run(&format!("compile {name}.fs")).says(warning);
        assert_eq!(ran.answer(), bytes, "{name}");
    }
}

#[test]
fn a_near_miss_of_a_default_is_refused() {
    let folder = Folder::new()
        .with_shipped("examples/scripts/pay-to-key/script.fs")
        .with(
            "w.fs",
            "macro Signature 0x ; macro double dup + ; Signature",
        );
    for command in ["compile", "verify", "check", "disasm"] {
        for name in ["alice", "Alcie", "ALICE"] {
            folder
                .run(&format!("{command} script.fs -D {name}=0x01"))
                .refuses("did you mean `Alice`?");
        }
    }
    folder
        .run("compile script.fs -w w.fs -D Signatur=0x01")
        .refuses("`Signature`");
    for defines in ["-D Bob=1", "-D Alice=1 -D alice=2", "-w w.fs -D doubel=1"] {
        folder
            .run(&format!("compile script.fs {defines}"))
            .exits(0)
            .says("nothing uses this name");
    }
}

#[test]
fn merkle_warns_of_leaves_that_look_joined_wrapped_or_cut() {
    let members =
        fs::read_to_string(shipped("examples/scripts/merkle-allow-list/members.txt")).unwrap();
    let [a, b, c, d, e] = members.lines().collect::<Vec<_>>()[..] else {
        panic!("there are five members");
    };
    let wrapped = |key: &str, at: usize| format!("{}\n{}", &key[..at], &key[at..]);
    let merkle = |text: String| Folder::new().pipe("merkle -", text).exits(0);
    for (text, warning) in [
        (
            format!("{a}\n{b} {c}\n{d}\n{e}"),
            "line 2: this looks like 2 leaves",
        ),
        (
            format!("{a}\n\n{b}{}", &c[2..]),
            "line 3: this looks like 2 leaves",
        ),
        (format!("{a} {b} {c}"), "line 1: this looks like 3 leaves"),
        (
            format!("{a}\n{b}\n{}\n{d}\n{e}", wrapped(c, 40)),
            "line 3: this line and those up to line 4",
        ),
        (format!("{a}\n{}", wrapped(b, 34)), "line 2: this line and"),
        (
            format!("{}\n{}", wrapped(a, 60), wrapped(b, 60)),
            "line 3: this line and",
        ),
        (
            format!("{}\n{}", wrapped(a, 34), wrapped(b, 34)),
            "line 1: this line and",
        ),
        (
            format!("{a}\n{b}\n{c}\n{}", &d[..64]),
            "line 4: this leaf has 31 bytes",
        ),
    ] {
        merkle(text).says(warning);
    }
    for sound in [
        members.clone(),
        format!("{a}\n{}", &b[2..]),
        format!("{a} {b}\n{c} {d}"),
        format!("{a} 00000001"),
        "616c\n626f62\n6361726f6c\n0x".into(),
    ] {
        assert_eq!(merkle(sound).stderr, "");
    }
    Folder::new()
        .pipe("merkle -", wrapped(a, 41))
        .refuses("each leaf on one line");
}
