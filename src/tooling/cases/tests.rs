use std::io::BufReader;

use super::*;
use crate::{Engine, Mode, Policy, Value};

const FULL: &str = r#"{"name":"é\n","note":"n","lang":"forth","source":"1","witness":"2","stdin":"s","input":"7","mode":"verify","policy":{"version":1,"preset":"contract","loops":false},"context":{"height":1},"expect":{"error":true,"stack":[[]],"gas_used":1,"ram_peak":2,"output":"o","exit_code":-3,"bytecode":"8d"}}"#;

fn read_all(file: impl std::io::BufRead) -> Result<Vec<(Position, Case)>, ReadError> {
    CaseReader::new(file)?.collect()
}

fn spends() -> Vec<Case> {
    let mut first = Case {
        mode: Mode::Verify,
        ..Case::new(vec![0x8d; 300], vec![0x8e])
    };
    let bare = first.clone();
    (first.name, first.policy) = (Some("first".into()), Some(Policy::contract()));
    first.context.total_coins = Some(u64::MAX);
    first.context.tx_hash = Some([9; 32]);
    first.context.addresses = [(vec![1], vec![2]), (vec![3], vec![])].into();
    first.context.fields = vec![
        Value::list([Value::nil(), Value::int(4)]),
        Value::binary(&[5; 40]),
    ];
    first
        .context
        .set_field(1 << 30, Value::list([Value::long(6)]));
    first.context.empty_fields_from = Some(1 << 30);
    vec![first.clone(), bare, first]
}

fn packed(cases: &[Case]) -> Vec<u8> {
    let mut writer = BlockWriter::new(Vec::new()).unwrap();
    cases.iter().for_each(|case| writer.write(case).unwrap());
    writer.finish().unwrap()
}

#[test]
fn every_key_survives_reading_and_writing() {
    let mut written = Vec::new();
    read_all(FULL.as_bytes()).unwrap()[0]
        .1
        .write_line(&mut written)
        .unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), format!("{FULL}\n"));
}

#[test]
fn a_line_end_or_character_may_be_split_between_reads() {
    let text = format!("\u{feff}{FULL}\r\n\r{FULL}\n\r\n{FULL}");
    for bytes in [
        text.clone().into_bytes(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        let cases = read_all(BufReader::with_capacity(1, &bytes[..])).unwrap();
        assert_eq!(
            cases
                .iter()
                .map(|(position, _)| *position)
                .collect::<Vec<_>>(),
            [1, 3, 5].map(Position::Line)
        );
        assert_eq!(cases, read_all(&bytes[..]).unwrap());
    }
}

#[test]
fn an_endless_line_is_refused() {
    let error = read_all(BufReader::new(std::io::repeat(b' '))).unwrap_err();
    assert_eq!(error.to_string(), "line 1: the line is longer than 16 MiB");
}

#[test]
fn odd_spaces_inside_strings_are_kept() {
    let cases =
        read_all("{\"name\":\u{a0}\"\\\"\u{a0}\\\\\",\u{a0}\"script\":\"\"}".as_bytes()).unwrap();
    assert_eq!(cases[0].1.name.as_deref(), Some("\"\u{a0}\\"));
}

#[test]
fn packing_keeps_every_spend() {
    let cases = read_all(&packed(&spends())[..]).unwrap();
    assert_eq!(
        cases.into_iter().map(|(_, case)| case).collect::<Vec<_>>(),
        spends()
    );
}

#[test]
fn a_packed_block_cut_anywhere_is_refused() {
    let whole = packed(&spends());
    for length in 1..whole.len() {
        assert!(
            read_all(&whole[..length])
                .unwrap_err()
                .to_string()
                .contains("cut short"),
            "{length}"
        );
    }
}

#[test]
fn a_packed_block_with_any_byte_changed_is_refused() {
    let whole = packed(&spends());
    for at in 0..whole.len() {
        // 253 makes bincode read the next 8 bytes as a length.
        for byte in [0, 1, 253, 255]
            .into_iter()
            .filter(|byte| *byte != whole[at])
        {
            let mut changed = whole.clone();
            changed[at] = byte;
            assert!(read_all(&changed[..]).is_err(), "{byte} at {at}");
        }
    }
}

#[test]
fn packed_records_that_change_places_are_refused() {
    let mut file = packed(&[0x8c, 0x8d].map(|byte| Case::new(vec![byte], Vec::new())));
    let end = file.len() - 12;
    file[12..end].rotate_left((end - 12) / 2);
    assert!(
        read_all(&file[..])
            .unwrap_err()
            .to_string()
            .ends_with("its checksum is wrong")
    );
}

#[test]
fn a_right_checksum_does_not_excuse_a_malformed_record() {
    let whole = packed(&[Case::new(Vec::new(), Vec::new())]);
    let record = &whole[16..whole.len() - 16];
    // A record ends in its fields, its sparse fields and `empty_fields_from`.
    let with_end = |end: &[u8]| -> Vec<u8> { [&record[..record.len() - 3], end].concat() };
    for (record, cause) in [
        (with_end(&[0, 0, 0, 0]), "trailing bytes"),
        // The sparse field 7, twice.
        (
            with_end(&[0, 2, 7, 0, 0, 7, 0, 0, 0]),
            "the record is damaged",
        ),
        (with_end(&[&[0, 1, 7][..], &[1; 300]].concat()), "100 deep"),
        (
            with_end(&[253, 255, 255, 255, 255, 255, 255, 255, 127]),
            "the record is damaged",
        ),
        (with_end(&[1; 300]), "100 deep"),
    ] {
        let (length, checksum) = (
            (record.len() as u32).to_le_bytes(),
            crc32fast::hash(&record).to_le_bytes(),
        );
        let file = [&whole[..12], &length, &record, &checksum].concat();
        assert!(
            read_all(&file[..])
                .unwrap_err()
                .to_string()
                .ends_with(cause),
            "{cause}"
        );
    }
}

#[test]
fn what_a_reader_would_refuse_is_not_written() {
    let mut deep = Case::new(Vec::new(), Vec::new());
    deep.context.fields = vec![(0..100).fold(Value::nil(), |inner, _| Value::list([inner]))];
    for case in [deep, Case::new(vec![0; MAX_RECORD_BYTES], Vec::new())] {
        let mut writer = BlockWriter::new(Vec::new()).unwrap();
        assert!(writer.write(&case).is_err());
        assert_eq!(writer.finish().unwrap(), packed(&[]));
    }
}

#[test]
fn endless_output_is_no_verdict() {
    let source = format!(
        "0x79 {} begin dup 0x80000000 host 0 until",
        "dup ++ ".repeat(20)
    );
    let line = format!(r#"{{"lang":"forth","source":"{source}","policy":{{"preset":"program"}}}}"#);
    let failure = read_all(line.as_bytes()).unwrap()[0]
        .1
        .run(Engine::Plain)
        .unwrap_err();
    assert!(failure.to_string().contains("16 MiB"), "{failure}");
}
