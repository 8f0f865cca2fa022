//! Keeps the tables of `docs/specification.md` equal to the code's.

use alloc::{format, string::String, vec, vec::Vec};

use super::{error::ErrorKind, gas, opcode::Opcode, policy::Policy};

const PAGE: &str = include_str!("../../docs/specification.md");

/// The first `columns` cells of each row of the table that starts with `header`, without markup.
fn table(header: &str, columns: usize) -> Vec<Vec<String>> {
    let rows = PAGE
        .lines()
        .skip_while(|line| !line.starts_with(header))
        .skip(2);
    let cells = |row: &str| -> Vec<String> {
        row.split('|')
            .skip(1)
            .take(columns)
            .map(|cell| cell.trim().replace(['`', ','], ""))
            .collect()
    };
    rows.take_while(|line| line.starts_with('|'))
        .map(cells)
        .collect()
}

#[test]
fn opcodes() {
    let row = |opcode: &Opcode| -> Vec<String> {
        let gas = Policy::default().base_gas(*opcode);
        vec![
            format!("{}", opcode.byte()),
            opcode.word().into(),
            opcode.stack_picture().into(),
            format!("{gas}"),
        ]
    };
    assert_eq!(
        table("| byte | word |", 4),
        Opcode::ALL.iter().map(row).collect::<Vec<_>>()
    );
}

#[test]
fn prices() {
    let prices = [
        ("CODE_BYTE", gas::CODE_BYTE),
        ("HASH_BLOCK", gas::HASH_BLOCK),
        ("LONG_BINARY", gas::LONG_BINARY),
        ("WORD", gas::WORD),
        ("DIVISION_FACTOR", gas::DIVISION_FACTOR),
        ("ELEMENT", gas::ELEMENT),
        ("FAR", gas::FAR),
        ("SLOT", gas::SLOT),
        ("PASSED_VALUE", gas::PASSED_VALUE),
        ("HOST_PUSH", gas::HOST_PUSH),
    ];
    assert_eq!(
        table("| name | gas |", 2),
        prices.map(|(name, gas)| [name.into(), format!("{gas}")])
    );
}

#[test]
fn presets() {
    let rows = table("| field | `transaction` |", 1 + Policy::PRESETS.len());
    for (column, name) in (1..).zip(Policy::PRESETS) {
        let policy = Policy::preset(name).unwrap();
        let documented = rows.iter().map(|row| match row[0].as_str() {
            "deny" => {
                let denied: super::opcode::OpcodeSet = row[column]
                    .split_whitespace()
                    .flat_map(Opcode::from_word)
                    .collect();
                format!("deny: {denied:?}")
            }
            field => format!("{field}: {}", row[column]),
        });
        let documented = format!("Policy {{ {} }}", documented.collect::<Vec<_>>().join(", "));
        assert_eq!(documented, format!("{policy:?}"));
    }
}

#[test]
fn every_error_kind_is_specified() {
    for kind in ErrorKind::ALL {
        assert!(PAGE.contains(&format!("`{kind}`")), "{kind}");
    }
}
