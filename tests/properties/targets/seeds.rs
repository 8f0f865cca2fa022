//! Where each target starts: the test vectors, the example scripts and the generator.

use std::{
    fs,
    path::{Path, PathBuf},
};

use tollscript::{
    Value,
    cases::{BlockWriter, Case, Code, Vector, VectorReader},
    crypto::sha256,
    lang::Language,
    wallet::Key,
};

use super::{
    analysis::{GENERATED, WITNESS_SHOWN},
    chain::GENERATOR,
    contracts::source_without_parameters,
    sources::WITNESS_MARK,
    spends::raw_input,
};

/// The files under `folder` of the repository that have this extension, in order.
fn shipped(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let has_vectors = |root: &&Path| -> bool { root.join("testvectors").is_dir() };
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .find(has_vectors)
        .unwrap();
    let (mut unread, mut files): (Vec<PathBuf>, Vec<PathBuf>) =
        (vec![root.join(folder)], Vec::new());
    while let Some(path) = unread.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => unread.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => files.extend(
                path.extension()
                    .is_some_and(|found| found == extension)
                    .then_some(path),
            ),
        }
    }
    files.sort();
    files
        .into_iter()
        .map(|path| fs::read(path).unwrap())
        .collect()
}

fn vectors() -> Vec<Case> {
    let files = shipped("testvectors", "jsonl");
    files
        .iter()
        .flat_map(|file| VectorReader::new(&file[..]).unwrap())
        .filter_map(|read| match read.unwrap().1 {
            Vector::Case(case) => Some(*case),
            _ => None,
        })
        .collect()
}

fn noise(seed: usize, length: usize) -> Vec<u8> {
    (0..)
        .flat_map(|block| sha256(format!("{seed} {block}").as_bytes()))
        .take(length)
        .collect()
}

pub(super) fn tapes() -> Vec<Vec<u8>> {
    (0..200).map(|seed| noise(seed, 64 + 6 * seed)).collect()
}

pub(crate) fn contract_tape(seed: usize) -> Vec<u8> {
    noise(seed, 2_400)
}

/// The shipped contracts, with their tests, and generated ones that need no `-D`.
pub(super) fn toll_sources() -> Vec<Vec<u8>> {
    let generated = (0..400).filter_map(|seed| source_without_parameters(&contract_tape(seed)));
    let mut sources = sources(Language::Toll);
    sources.extend(generated.map(String::into_bytes));
    sources
}

pub(super) fn blocks() -> Vec<Vec<u8>> {
    // In every other block nearly all spends are sound, so that batches grow large.
    let tame = |(index, byte): (usize, u8)| -> u8 {
        if index < 2 || index % 47 == 0 {
            byte
        } else {
            byte % 200
        }
    };
    let block = |seed: usize| -> Vec<u8> {
        let bytes = noise(seed, 60 + 2 * seed);
        if seed.is_multiple_of(2) {
            bytes
        } else {
            bytes.into_iter().enumerate().map(tame).collect()
        }
    };
    (0..64).map(block).collect()
}

/// Witnesses and scripts.
fn code() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    let generated = (0..300)
        .map(|seed| GENERATOR.spend_from_seed(seed))
        .map(|spend| (spend.witness, spend.script));
    let pinned = vectors().into_iter().filter_map(|case| match case.code {
        Code::Bytecode {
            script, witness, ..
        } => Some((witness, script)),
        _ => None,
    });
    generated
        .chain(pinned.step_by(3))
        .filter(|(witness, script)| witness.len() + script.len() < 2_000)
}

pub(super) fn raw_spends() -> Vec<Vec<u8>> {
    code()
        .map(|(witness, script)| raw_input(&witness, &script))
        .collect()
}

pub(super) fn analysed() -> Vec<Vec<u8>> {
    let raw = raw_spends().into_iter().map(|input| (0, input));
    let inputs = raw
        .chain(tapes().into_iter().map(|tape| (GENERATED, tape)))
        .filter(|(_, input)| input.len() < 500);
    let shown = [0, WITNESS_SHOWN].into_iter().cycle();
    inputs
        .zip(shown)
        .map(|((form, input), shown)| [&[form | shown], &input[..]].concat())
        .collect()
}

pub(super) fn scripts() -> Vec<Vec<u8>> {
    code()
        .map(|(witness, script)| [witness, script].concat())
        .collect()
}

pub(super) fn sources(wanted: Language) -> Vec<Vec<u8>> {
    let pinned = vectors().into_iter().filter_map(|case| match case.code {
        Code::Source {
            language,
            script,
            witness,
            ..
        } if language == wanted => {
            let mark = if witness.is_empty() {
                &[][..]
            } else {
                WITNESS_MARK
            };
            Some([script.as_bytes(), mark, witness.as_bytes()].concat())
        }
        _ => None,
    });
    pinned
        .chain(shipped("examples", wanted.extension()))
        .collect()
}

pub(super) fn files() -> Vec<Vec<u8>> {
    let public = Value::binary(&Key::from_secret(&[0x11; 32]).public_key());
    let mut files: Vec<Vec<u8>> = shipped("examples", "json");
    files.push(
        format!(
            "tollscript-key 1\nsecret 0x{}\npublic {public}\n",
            "11".repeat(32)
        )
        .into(),
    );
    files.push(b"0x8D 8e\n32\n".into());
    files.push(
        br#"{"preset": "contract", "loops": false, "deny": ["gas"], "max_ram": 4096}"#.into(),
    );
    files.push(
        br#"{"height": 7, "total_coins": "9", "addresses": {"01": "02"}, "fields": [["00"]]}"#
            .into(),
    );
    for (seed, mut case) in vectors().into_iter().step_by(20).enumerate() {
        if seed.is_multiple_of(3) {
            case.context = GENERATOR.spend_from_seed(seed as u64).facts;
        }
        let mut line = Vec::new();
        case.write_line(&mut line).unwrap();
        if seed.is_multiple_of(8) {
            files.push(
                String::from_utf8_lossy(&line)
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect(),
            );
        }
        files.push(line);
        let mut packed = BlockWriter::new(Vec::new()).unwrap();
        if packed
            .write(&case)
            .and_then(|()| packed.write(&case))
            .is_ok()
        {
            files.push(packed.finish().unwrap());
        }
    }
    files
}
