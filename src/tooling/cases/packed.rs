//! The packed block file: spends as bincode records. docs/formats.md gives the layout.
//!
//! Only numbers and borrowed slices go through bincode, so no length in a file makes it allocate.

use std::io::{self, BufRead, Read, Write};

use bincode::{BorrowDecode, Encode, config::standard};

use super::{
    case::{Case, Code},
    error::{MAX_RECORD_BYTES, Position, ReadError},
    json,
};
use crate::{
    Facts, Mode, Policy, Value,
    tooling::serde_forms::value::{MAX_NESTING, TOO_NESTED},
};

/// No text starts with the first byte, and the line end shows a transfer that took the file for text.
pub(super) const MAGIC: &[u8; 8] = b"\x89TOLLB\r\n";
const VERSION: u32 = 2;
/// Its records end before the sparse fields.
const FIRST_VERSION: u32 = 1;

const NO_POLICY: u8 = 0;
const LAST_POLICY: u8 = 1;
const NEW_POLICY: u8 = 2;
const BINARY: u8 = 0;
const LIST: u8 = 1;

/// Writes spends as a packed block file, which [`CaseReader`](super::CaseReader) reads.
///
/// ```
/// use tollscript::cases::{BlockWriter, Case, CaseReader};
///
/// let mut writer = BlockWriter::new(Vec::new())?;
/// writer.write(&Case::new(vec![0x8d], Vec::new()))?;
/// let file = writer.finish()?;
/// assert_eq!(CaseReader::new(&file[..])?.count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct BlockWriter<W> {
    output: W,
    records: u64,
    checksum: u32,
    last_policy: Option<Policy>,
}

impl<W: Write> BlockWriter<W> {
    /// Starts the file.
    ///
    /// # Errors
    /// Those of `output`.
    pub fn new(mut output: W) -> io::Result<Self> {
        output.write_all(MAGIC)?;
        output.write_all(&VERSION.to_le_bytes())?;
        Ok(Self {
            output,
            records: 0,
            checksum: 0,
            last_policy: None,
        })
    }

    /// Adds a case's name, bytecode, policy and context.
    ///
    /// # Errors
    /// Those of `output`; or `InvalidInput`, with nothing written, for a case that is too large,
    /// has an invalid policy, is not [`compiled`](Case::compiled), or has `stdin` or `input`.
    pub fn write(&mut self, case: &Case) -> io::Result<()> {
        let (Code::Bytecode { script, witness }, "", None) =
            (&case.code, &*case.stdin, &case.input)
        else {
            return Err(unfit(
                "a packed block holds bytecode only, without `stdin` or `input`",
            ));
        };
        let mut record = RecordWriter(Vec::new());
        record.put((&case.name, script, witness))?;
        match &case.policy {
            None => record.put(NO_POLICY)?,
            Some(_) if case.policy == self.last_policy => record.put(LAST_POLICY)?,
            Some(policy) => {
                policy.validate().map_err(unfit)?;
                record.put((NEW_POLICY, serde_json::to_string(policy)?))?;
            }
        }
        record.put_facts(&case.context)?;
        self.output
            .write_all(&(record.0.len() as u32).to_le_bytes())?;
        self.output.write_all(&record.0)?;
        self.checksum = checksum_after(self.checksum, &record.0);
        self.output.write_all(&self.checksum.to_le_bytes())?;
        self.records += 1;
        self.last_policy = case.policy.clone().or(self.last_policy.take());
        Ok(())
    }

    /// Ends the file. Without this, a reader refuses it as cut short.
    ///
    /// # Errors
    /// Those of the output.
    pub fn finish(mut self) -> io::Result<W> {
        self.output.write_all(&0u32.to_le_bytes())?;
        self.output.write_all(&self.records.to_le_bytes())?;
        self.output.flush()?;
        Ok(self.output)
    }
}

/// The CRC-32 of all records so far, which also shows one that is lost or out of place.
fn checksum_after(earlier: u32, record: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(earlier);
    hasher.update(record);
    hasher.finalize()
}

fn unfit(reason: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason.to_string())
}

fn too_large() -> String {
    format!("the record is larger than {} MiB", MAX_RECORD_BYTES >> 20)
}

struct RecordWriter(Vec<u8>);

impl RecordWriter {
    fn put(&mut self, item: impl Encode) -> io::Result<()> {
        bincode::encode_into_std_write(item, &mut self.0, standard()).map_err(unfit)?;
        if self.0.len() > MAX_RECORD_BYTES {
            Err(unfit(too_large()))
        } else {
            Ok(())
        }
    }

    fn put_facts(&mut self, facts: &Facts) -> io::Result<()> {
        self.put((facts.height, facts.total_coins, facts.slash))?;
        self.put((facts.oracle_root, facts.accounts_root, facts.channels_root))?;
        self.put((
            &facts.caller,
            facts.tx_hash,
            &facts.addresses,
            facts.fields.len() as u64,
        ))?;
        for field in &facts.fields {
            self.put_value(field)?;
        }
        self.put(facts.sparse_fields.len() as u64)?;
        for (number, field) in &facts.sparse_fields {
            self.put(number)?;
            self.put_value(field)?;
        }
        self.put(facts.empty_fields_from)
    }

    fn put_value(&mut self, value: &Value) -> io::Result<()> {
        match value.as_list() {
            Some(_) if value.depth() > MAX_NESTING => Err(unfit(TOO_NESTED)),
            Some(mut elements) => {
                self.put((LIST, value.length()))?;
                elements.try_for_each(|element| self.put_value(element))
            }
            None => self.put((BINARY, &*value.as_bytes().unwrap_or_default())),
        }
    }
}

pub(super) struct BlockReader<R> {
    input: R,
    version: u32,
    records: u64,
    offset: u64,
    checksum: u32,
    last_policy: Option<Policy>,
    record: Vec<u8>,
}

impl<R: BufRead> BlockReader<R> {
    pub(super) fn new(input: R) -> Result<Self, ReadError> {
        let mut reader = Self {
            input,
            version: VERSION,
            records: 0,
            offset: 0,
            checksum: 0,
            last_policy: None,
            record: Vec::new(),
        };
        let (magic, version) = reader
            .header()
            .map_err(|cause| ReadError::new(None, cause))?;
        if magic != *MAGIC {
            return Err(ReadError::new(
                None,
                "neither JSON Lines nor a packed block: the magic number is wrong",
            ));
        }
        if !(FIRST_VERSION..=VERSION).contains(&version) {
            let message = format!(
                "the packed block has version {version}, and this release reads versions \
                 {FIRST_VERSION} and {VERSION}"
            );
            return Err(ReadError::new(None, message));
        }
        reader.version = version;
        Ok(reader)
    }

    pub(super) fn read(&mut self) -> Result<Option<(Position, Case)>, ReadError> {
        let position = Position::Record {
            number: self.records + 1,
            offset: self.offset,
        };
        let case = self
            .read_case()
            .map_err(|cause| ReadError::new(position, cause))?;
        Ok(case.map(|case| (position, case)))
    }

    fn header(&mut self) -> Result<([u8; 8], u32), String> {
        Ok((self.array()?, u32::from_le_bytes(self.array()?)))
    }

    fn read_case(&mut self) -> Result<Option<Case>, String> {
        let length = u32::from_le_bytes(self.array()?);
        if length == 0 {
            return self.read_end().map(|()| None);
        }
        if length as usize > MAX_RECORD_BYTES {
            return Err(too_large());
        }
        self.fill(length.into())?;
        self.records += 1;
        self.checksum = checksum_after(self.checksum, &self.record);
        // Decoded before it is checked, so that a fuzzer needs no checksums to reach the decoder.
        let case = RecordReader(&self.record).take_case(self.version, &mut self.last_policy);
        if u32::from_le_bytes(self.array()?) != self.checksum {
            return Err(format!("{DAMAGED}: its checksum is wrong"));
        }
        case.map(Some)
    }

    fn read_end(&mut self) -> Result<(), String> {
        let stated = u64::from_le_bytes(self.array()?);
        if stated != self.records {
            return Err(format!(
                "the file ends after {} records, but says that it has {stated}",
                self.records
            ));
        }
        match self.input.fill_buf().map_err(|cause| cause.to_string())? {
            [] => Ok(()),
            _ => Err(format!(
                "there are trailing bytes after the block's end, from byte {}",
                self.offset
            )),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], String> {
        self.fill(N as u64)?;
        Ok(std::array::from_fn(|index| self.record[index]))
    }

    fn fill(&mut self, length: u64) -> Result<(), String> {
        self.record.clear();
        let read = (&mut self.input).take(length).read_to_end(&mut self.record);
        self.offset += read.map_err(|cause| cause.to_string())? as u64;
        if self.record.len() as u64 == length {
            Ok(())
        } else {
            Err(format!("the file is cut short at byte {}", self.offset))
        }
    }
}

const DAMAGED: &str = "the record is damaged";

struct RecordReader<'a>(&'a [u8]);

impl<'a> RecordReader<'a> {
    fn take<T: BorrowDecode<'a, ()>>(&mut self) -> Result<T, String> {
        let (item, length) =
            bincode::borrow_decode_from_slice(self.0, standard()).map_err(|_| DAMAGED)?;
        self.0 = &self.0[length..];
        Ok(item)
    }

    fn take_case(mut self, version: u32, last_policy: &mut Option<Policy>) -> Result<Case, String> {
        let (name, script, witness): (Option<&str>, &[u8], &[u8]) = self.take()?;
        let policy = match self.take()? {
            NO_POLICY => None,
            LAST_POLICY if last_policy.is_some() => last_policy.clone(),
            NEW_POLICY => {
                let policy =
                    json::parse(self.take()?, 1).map_err(|error| format!("its policy, {error}"))?;
                Some(last_policy.insert(policy).clone())
            }
            _ => return Err(DAMAGED.into()),
        };
        let mut context = self.take_facts()?;
        if version > FIRST_VERSION {
            self.take_sparse_fields(&mut context)?;
        }
        if !self.0.is_empty() {
            return Err("the record has trailing bytes".into());
        }
        let name = name.map(String::from);
        Ok(Case {
            name,
            mode: Mode::Verify,
            policy,
            context,
            ..Case::new(script.into(), witness.into())
        })
    }

    fn take_facts(&mut self) -> Result<Facts, String> {
        let mut facts = Facts::default();
        (facts.height, facts.total_coins, facts.slash) = self.take()?;
        (facts.oracle_root, facts.accounts_root, facts.channels_root) = self.take()?;
        facts.caller = self.take::<Option<&[u8]>>()?.map(Vec::from);
        facts.tx_hash = self.take()?;
        for _ in 0..self.take::<u64>()? {
            let (id, address): (&[u8], &[u8]) = self.take()?;
            if facts.addresses.insert(id.into(), address.into()).is_some() {
                return Err(DAMAGED.into());
            }
        }
        facts.fields = self.take_values(MAX_NESTING)?;
        Ok(facts)
    }

    fn take_sparse_fields(&mut self, facts: &mut Facts) -> Result<(), String> {
        for _ in 0..self.take::<u64>()? {
            let (number, field) = (self.take()?, self.take_value(MAX_NESTING)?);
            if facts.sparse_fields.insert(number, field).is_some() {
                return Err(DAMAGED.into());
            }
        }
        facts.empty_fields_from = self.take()?;
        Ok(())
    }

    fn take_values(&mut self, levels_left: u32) -> Result<Vec<Value>, String> {
        let mut values = Vec::new();
        for _ in 0..self.take::<u64>()? {
            values.push(self.take_value(levels_left)?);
        }
        Ok(values)
    }

    fn take_value(&mut self, levels_left: u32) -> Result<Value, String> {
        match self.take()? {
            BINARY => Ok(Value::binary(self.take()?)),
            LIST => {
                let levels_left = levels_left.checked_sub(1).ok_or(TOO_NESTED)?;
                Ok(Value::list(self.take_values(levels_left)?))
            }
            _ => Err(DAMAGED.into()),
        }
    }
}
