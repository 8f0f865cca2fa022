//! Python's objects as JSON.

use pyo3::{
    exceptions::{PyTypeError, PyValueError},
    prelude::*,
    types::{
        PyBool, PyByteArray, PyBytes, PyDict, PyInt, PyList, PyMapping, PyMemoryView, PyString,
        PyTuple,
    },
};
use serde_json::{Map, Value as Json};

/// Above the 100 levels that a value may have, and far below what the native stack holds.
const MAX_DEPTH: usize = 120;
/// Lists that share their elements can be small in Python, and endless once written out.
const MAX_SIZE: usize = 256 << 20;
/// About what an item takes, besides its text.
const ITEM_SIZE: usize = 64;

/// Bytes become hex after `0x`, which is also their literal in source.
pub(crate) fn to_json(object: &Bound<'_, PyAny>) -> PyResult<Json> {
    Converter { room: MAX_SIZE }.convert(object, 0)
}

struct Converter {
    room: usize,
}

impl Converter {
    fn take_room(&mut self, size: usize) -> PyResult<()> {
        let too_large = || PyValueError::new_err("the arguments are larger than 256 MiB");
        self.room = self.room.checked_sub(size).ok_or_else(too_large)?;
        Ok(())
    }

    fn convert(&mut self, object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Json> {
        self.take_room(ITEM_SIZE)?;
        if depth > MAX_DEPTH {
            let message = "an argument nests too deep, or contains itself";
            return Err(PyValueError::new_err(message));
        }
        if object.is_none() {
            Ok(Json::Null)
        } else if let Ok(text) = object.cast::<PyString>() {
            let text = text.to_str()?;
            self.take_room(text.len())?;
            Ok(text.into())
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            self.hex(bytes.as_bytes())
        } else if let Ok(truth) = object.cast::<PyBool>() {
            Ok(truth.is_true().into())
        } else if object.is_instance_of::<PyInt>() {
            let number = object.extract::<u64>().map(Json::from);
            let number = number.or_else(|_| object.extract::<i64>().map(Json::from));
            number.map_err(|_| PyValueError::new_err("an int does not fit in 64 bits"))
        } else if let Ok(dict) = object.cast::<PyDict>() {
            // A copy, since another thread may change the original while it is walked.
            self.object(&dict.items(), depth)
        } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
            let items = object.try_iter()?;
            items.map(|item| self.convert(&item?, depth + 1)).collect()
        } else if object.is_instance_of::<PyByteArray>() || object.is_instance_of::<PyMemoryView>()
        {
            let bytes = object.py().get_type::<PyBytes>().call1((object,))?;
            self.convert(&bytes, depth)
        } else if let Ok(mapping) = object.cast::<PyMapping>() {
            self.object(&mapping.items()?, depth)
        } else {
            Err(PyTypeError::new_err(format!(
                "expected bytes, str, int, bool, None, a list or a dict, not {}",
                object.get_type().name()?
            )))
        }
    }

    fn hex(&mut self, bytes: &[u8]) -> PyResult<Json> {
        self.take_room(bytes.len().saturating_mul(2))?;
        let mut text = b"0x".to_vec();
        text.resize(2 + 2 * bytes.len(), 0);
        hex::encode_to_slice(bytes, &mut text[2..]).expect("it has twice the length");
        Ok(String::from_utf8(text).expect("hex is ASCII").into())
    }

    fn object(&mut self, items: &Bound<'_, PyList>, depth: usize) -> PyResult<Json> {
        let mut entries = Map::new();
        for item in items {
            let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
            let key = match self.convert(&key, depth + 1)? {
                Json::String(text) => text,
                Json::Number(number) => number.to_string(),
                _ => return Err(PyTypeError::new_err("a key must be str, bytes or int")),
            };
            if entries
                .insert(key, self.convert(&value, depth + 1)?)
                .is_some()
            {
                return Err(PyValueError::new_err("two keys of a dict mean the same"));
            }
        }
        Ok(entries.into())
    }
}
