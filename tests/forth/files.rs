use tollscript::lang::{decode_hex, decode_text};

use super::*;

const CLEAN: &str = "% caf\u{e9}\n1 2 +\n( two\nlines ) .\" a\n\u{e9}\"\ndup\n";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn compile_file(file: &[u8]) -> Result<Compiled, Diagnostic> {
    compile(
        &Source::from_bytes("saved.fs", file)?,
        Language::Forth,
        &Options::default(),
    )
}

#[test]
fn every_way_of_saving_gives_the_same_bytes_and_lines() {
    let texts = [
        CLEAN.to_owned(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace("1 2 +", "1\u{a0}2\t+\u{202f}"),
    ];
    for text in texts
        .iter()
        .flat_map(|text| [text.clone(), format!("\u{feff}{text}")])
    {
        for file in [
            text.clone().into_bytes(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ] {
            let code = compile_file(&file).unwrap();
            assert_eq!(code.bytecode(), script(CLEAN).bytecode(), "{file:?}");
            assert_eq!(code.location(code.bytecode().len()).unwrap().line(), 6);
        }
    }
}

#[test]
fn utf16_without_a_mark_is_told_from_a_stray_zero() {
    let mostly_cyrillic = format!("1 % {}\n", "\u{441}\u{443}\u{43c}\u{43c}\u{430}".repeat(40));
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(
            decode_text(&utf16(&mostly_cyrillic, order)).unwrap(),
            mostly_cyrillic
        );
    }
    assert_eq!(
        compile_file(b"1 % a stray \0 in a comment\n")
            .unwrap()
            .bytecode(),
        [141]
    );
}

#[test]
fn a_legacy_code_page_is_harmless_only_outside_text() {
    let code = compile_file(b"% caf\xe9 \x85 dup\r\n( \xff\x81 ) 1\xa0.\" \xc3\xa9\"").unwrap();
    assert_eq!(code.bytecode(), script("1 .\" \u{e9}\"").bytecode());
    let error = compile_file(b"% \xe9\n.\" caf\xe9\"").unwrap_err();
    assert!(error.message().contains("not UTF-8"));
    assert_eq!(error.location().unwrap().to_string(), "saved.fs:2:7");
    let lone_surrogate = [utf16(".\" a", u16::to_le_bytes), vec![0, 0xd8, b'"', 0]].concat();
    assert!(compile_file(&lone_surrogate).is_err());
}

#[test]
fn what_is_not_text_is_named() {
    let cause = |file: &[u8]| -> String { decode_text(file).unwrap_err().to_string() };
    assert_eq!(
        cause(b"{\r\n \"caf\xe9\""),
        "a byte that is not UTF-8 at line 2, column 6"
    );
    assert!(cause(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
    assert!(cause(b"\xff\xfea\0b").contains("cut short"));
    assert!(cause(b"\x02\0\0\0\x01\xab").contains("not UTF-8 or UTF-16"));
    assert_eq!(decode_text(b"a\r\r\n\nb").unwrap(), "a\n\n\nb");
}

#[test]
fn hex_is_read_as_people_write_it() {
    for text in [
        "8d0a",
        "8D0A\n",
        "0x8d0a",
        "0X8d 0x0A",
        " 8d\u{a0}0a ",
        "8d0\na",
    ] {
        assert_eq!(decode_hex(text).unwrap(), [0x8d, 0x0a], "{text}");
    }
    assert_eq!(
        decode_hex("8d\n0g").unwrap_err().to_string(),
        "`g` is not a hex digit at line 2, column 2"
    );
    for text in ["8d0", "0x1 0x2", "8d1 2"] {
        assert!(
            decode_hex(text)
                .unwrap_err()
                .to_string()
                .ends_with("stands alone at line 1, column 3"),
            "{text}"
        );
    }
    assert!(decode_hex("8d0x0a").is_err() && decode_hex("0x0x0a").is_err());
}
