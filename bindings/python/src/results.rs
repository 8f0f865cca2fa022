//! Results as Python's objects.

use pyo3::{
    IntoPyObjectExt,
    exceptions::PyValueError,
    prelude::*,
    sync::PyOnceLock,
    types::{PyBytes, PyDict, PyList, PyTuple},
};
use serde_json::Value as Json;
use tollscript::Value;
use tollscript_calls::{Data, Error};

type Object<'py> = PyResult<Bound<'py, PyAny>>;

pub(crate) fn to_result(py: Python<'_>, result: Result<Data, Error>) -> Object<'_> {
    match result {
        Ok(data) => from_data(py, data),
        Err(Error::Input(message)) => Err(PyValueError::new_err(message)),
        Err(error) => Err(PyErr::from_value(from_data(py, error.into_record())?)),
    }
}

fn from_data(py: Python<'_>, data: Data) -> Object<'_> {
    match data {
        Data::Nothing => Ok(py.None().into_bound(py)),
        Data::Bool(truth) => truth.into_bound_py_any(py),
        Data::Small(number) => number.into_bound_py_any(py),
        Data::Large(number) => match u64::try_from(number) {
            Ok(number) => number.into_bound_py_any(py),
            Err(_) => number.into_bound_py_any(py),
        },
        Data::Text(text) => text.into_bound_py_any(py),
        Data::Bytes(bytes) => Ok(PyBytes::new(py, &bytes).into_any()),
        Data::List(items) => list(py, items.into_iter().map(|item| from_data(py, item))),
        Data::Value(value) => from_value(py, &value),
        Data::File(json) => from_json(py, json),
        Data::Record(name, fields) => record(py, name, fields),
    }
}

/// An instance of the class `name` in `_types.py`, which lists the fields in the same order.
fn record<'py>(py: Python<'py>, name: &str, fields: Vec<(&str, Data)>) -> Object<'py> {
    static TYPES: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let types = TYPES.get_or_try_init(py, || py.import("tollscript._types").map(Bound::unbind))?;
    let values = fields.into_iter().map(|(_, value)| from_data(py, value));
    let values = PyTuple::new(py, values.collect::<PyResult<Vec<_>>>()?)?;
    types.bind(py).getattr(name)?.call1(values)
}

/// The VM lets a value nest only 64 deep.
fn from_value<'py>(py: Python<'py>, value: &Value) -> Object<'py> {
    match value.as_list() {
        Some(elements) => list(py, elements.map(|element| from_value(py, element))),
        None => Ok(PyBytes::new(py, &value.as_bytes().unwrap_or_default()).into_any()),
    }
}

fn from_json(py: Python<'_>, json: Json) -> Object<'_> {
    match json {
        Json::Null => Ok(py.None().into_bound(py)),
        Json::Bool(truth) => truth.into_bound_py_any(py),
        Json::Number(number) => number.as_i128().into_bound_py_any(py),
        Json::String(text) => text.into_bound_py_any(py),
        Json::Array(items) => list(py, items.into_iter().map(|item| from_json(py, item))),
        Json::Object(entries) => {
            let dict = PyDict::new(py);
            for (key, value) in entries {
                dict.set_item(key, from_json(py, value)?)?;
            }
            Ok(dict.into_any())
        }
    }
}

fn list<'py>(py: Python<'py>, items: impl Iterator<Item = Object<'py>>) -> Object<'py> {
    let list = PyList::empty(py);
    for item in items {
        list.append(item?)?;
    }
    Ok(list.into_any())
}
