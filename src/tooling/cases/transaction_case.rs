//! A transaction as a test vector, and the JSON of a verdict on one.

use std::io::{self, Write};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value as Json};

use super::{
    expectation::{Observed, mismatch},
    output::Output,
};
use crate::{
    NodeFailure, Verdict,
    tooling::{
        hex_text::parse_hex,
        serde_forms::{decimal::Decimal, hex_string::Hex, object::from_object},
    },
    transaction::{Refusal, TransactionFile, ValidTransaction, Validity},
};

type Keys = Map<String, Json>;

/// A transaction file, with what `tx show --json` and `tx verify --json` must give for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransactionCase {
    /// Its name, for people.
    pub name: Option<String>,
    /// A remark, for people.
    pub note: Option<String>,
    /// The transaction, with its chain and coins.
    pub file: TransactionFile,
    show: Keys,
    verify: Keys,
}

impl TransactionCase {
    /// The case that expects of `file` what this release gives, but for a script's own fault.
    ///
    /// # Errors
    /// Those of [`TransactionFile::validate`].
    pub fn new(file: TransactionFile) -> Result<Self, NodeFailure> {
        let (show, mut verify) = results(&file)?;
        verify.remove("rejection");
        Ok(Self {
            name: None,
            note: None,
            file,
            show,
            verify,
        })
    }

    /// A line for people on each key that is not as expected. None means a pass. Only the keys
    /// that the case gives are compared, but without `error` the transaction must be valid.
    ///
    /// # Errors
    /// Those of [`TransactionFile::validate`].
    pub fn mismatches(&self) -> Result<Vec<String>, NodeFailure> {
        let (show, verify) = results(&self.file)?;
        let mut lines = Vec::new();
        compare("show", &self.show, &show, &mut lines);
        match verify.get("error") {
            Some(error) if !self.verify.contains_key("error") => {
                lines.push(format!("expected a valid transaction, got {error}"));
            }
            _ => compare("verify", &self.verify, &verify, &mut lines),
        }
        Ok(lines)
    }

    /// Writes the case as one line of JSON.
    ///
    /// # Errors
    /// Those of `output`. Nothing is written of a case that is longer than a reader takes.
    pub fn write_line(&self, mut output: impl Write) -> io::Result<()> {
        let mut line = Output::default();
        serde_json::to_writer(&mut line, self)?;
        line.0.push(b'\n');
        output.write_all(&line.0)
    }
}

fn results(file: &TransactionFile) -> Result<(Keys, Keys), NodeFailure> {
    Ok((keys(&file.summary())?, keys(&file.validate()?)?))
}

fn keys(object: &impl Serialize) -> Result<Keys, NodeFailure> {
    let keys = serde_json::to_value(object).and_then(serde_json::from_value);
    keys.map_err(NodeFailure::new)
}

fn compare(path: &str, expected: &Keys, got: &Keys, lines: &mut Vec<String>) {
    for (key, expected) in expected {
        let path = format!("{path}.{key}");
        match got.get(key) {
            Some(got) if agrees(expected, got) => {}
            Some(got) => lines.extend(mismatch(&path, Some(expected), Some(got))),
            None => lines.push(format!("{path}: the result has no such key")),
        }
    }
}

/// Recurses no deeper than `got`, which is a result of ours.
fn agrees(expected: &Json, got: &Json) -> bool {
    match (expected, got) {
        (Json::Object(expected), Json::Object(got)) => expected
            .iter()
            .all(|(key, expected)| got.get(key).is_some_and(|got| agrees(expected, got))),
        (Json::Array(expected), Json::Array(got)) => {
            expected.len() == got.len() && expected.iter().zip(got).all(|(x, y)| agrees(x, y))
        }
        (Json::Number(expected), Json::String(got)) => expected.to_string() == *got,
        // No decimal number of ours is as long as a hash, so a string of this length is hex.
        (Json::String(expected), Json::String(got)) if got.len() >= 64 => {
            expected == got || parse_hex(expected).is_ok_and(|bytes| hex::encode(bytes) == *got)
        }
        _ => expected == got,
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseForm {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    tx: TransactionFile,
    #[serde(default, skip_serializing_if = "Keys::is_empty")]
    show: Keys,
    #[serde(default, skip_serializing_if = "Keys::is_empty")]
    verify: Keys,
}

impl Serialize for TransactionCase {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let case = self.clone();
        let form = CaseForm {
            name: case.name,
            note: case.note,
            tx: case.file,
            show: case.show,
            verify: case.verify,
        };
        form.serialize(output)
    }
}

impl<'de> Deserialize<'de> for TransactionCase {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: CaseForm = from_object(input)?;
        Ok(Self {
            name: form.name,
            note: form.note,
            file: form.tx,
            show: form.show,
            verify: form.verify,
        })
    }
}

#[derive(Serialize)]
struct ValidForm {
    id: Hex<[u8; 32]>,
    gas: Decimal,
    fee: Decimal,
}

#[derive(Serialize)]
struct RefusalForm {
    error: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    transaction: Option<usize>,
    input: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Observed>,
}

/// An object of `error` and `input`; in a block also of `transaction`, and for `rejected` of
/// `rejection`, which is a result object.
impl Serialize for Refusal {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let form = RefusalForm {
            error: self.kind.name(),
            transaction: self.transaction,
            input: self.input,
            rejection: self.rejection.map(|cause| Verdict::Rejected(cause).into()),
        };
        form.serialize(output)
    }
}

/// What `tollscript tx verify --json` prints.
impl Serialize for Validity<ValidTransaction> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Valid(valid) => {
                let form = ValidForm {
                    id: Hex(valid.id),
                    gas: Decimal(valid.gas),
                    fee: Decimal(valid.fee),
                };
                form.serialize(output)
            }
            Self::Invalid(refusal) => refusal.serialize(output),
        }
    }
}
