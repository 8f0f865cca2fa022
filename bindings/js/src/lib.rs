//! The WebAssembly module, on which the JavaScript package stands.

use js_sys::{Array, Object, Uint8Array};
use serde_json::Value as Json;
use tollscript::{Mode, Value};
use tollscript_calls::{Data, Error, Setting};
use wasm_bindgen::prelude::*;

const MAX_SAFE_INTEGER: u128 = (1 << 53) - 1;

/// Gives `[null, result]`, or the name of an error and its fields. Whatever is thrown instead
/// means that this instance has failed.
#[wasm_bindgen]
pub fn call(name: &str, arguments: &str) -> Array {
    reply(parse(arguments).and_then(|json| tollscript_calls::call(name, json)))
}

/// Answers as [`call`] does.
#[wasm_bindgen]
pub fn run(verify: bool, script: &[u8], witness: &[u8], setting: &str) -> Array {
    let mode = if verify { Mode::Verify } else { Mode::Execute };
    let setting = parse(setting).and_then(Setting::from_json);
    reply(setting.and_then(|setting| tollscript_calls::run(mode, script, witness, setting)))
}

fn parse(text: &str) -> Result<Json, Error> {
    serde_json::from_str(text).map_err(|cause| Error::Input(cause.to_string()))
}

fn reply(result: Result<Data, Error>) -> Array {
    let (error, data) = match result.map_err(Error::into_record) {
        Ok(data) => (JsValue::NULL, data),
        Err(record @ Data::Record(name, _)) => (name.into(), record),
        Err(other) => ("NodeFailure".into(), other),
    };
    Array::of2(&error, &from_data(data))
}

fn from_data(data: Data) -> JsValue {
    match data {
        Data::Nothing => JsValue::NULL,
        Data::Bool(truth) => truth.into(),
        Data::Small(number) => number.into(),
        Data::Large(number) => number.into(),
        Data::Text(text) => text.into(),
        Data::Bytes(bytes) => Uint8Array::from(&bytes[..]).into(),
        Data::List(items) => array(items.into_iter().map(from_data)),
        Data::Value(value) => from_value(&value),
        Data::File(json) => from_json(json),
        Data::Record(_, fields) => {
            let fields = fields.into_iter();
            object(fields.map(|(name, value)| (camel_case(name), from_data(value))))
        }
    }
}

/// The VM lets a value nest only 64 deep.
fn from_value(value: &Value) -> JsValue {
    match value.as_list() {
        Some(elements) => array(elements.map(from_value)),
        None => Uint8Array::from(&*value.as_bytes().unwrap_or_default()).into(),
    }
}

fn from_json(json: Json) -> JsValue {
    match json {
        Json::Null => JsValue::NULL,
        Json::Bool(truth) => truth.into(),
        // The files allow a decimal string wherever a number can be too large for JavaScript.
        Json::Number(number) => match number.as_i128() {
            Some(safe) if safe.unsigned_abs() <= MAX_SAFE_INTEGER => (safe as f64).into(),
            _ => number.to_string().into(),
        },
        Json::String(text) => text.into(),
        Json::Array(items) => array(items.into_iter().map(from_json)),
        Json::Object(entries) => {
            let entries = entries.into_iter();
            object(entries.map(|(key, value)| (key, from_json(value))))
        }
    }
}

fn array(items: impl Iterator<Item = JsValue>) -> JsValue {
    items.collect::<Array>().into()
}

/// From entries, so that a key such as `__proto__` is only a key.
fn object(entries: impl Iterator<Item = (String, JsValue)>) -> JsValue {
    let pairs = entries.map(|(key, value)| Array::of2(&key.into(), &value).into());
    Object::from_entries(&array(pairs)).unwrap_throw().into()
}

fn camel_case(snake_case: &str) -> String {
    let mut words = snake_case.split('_');
    let mut name = words.next().unwrap_or_default().to_owned();
    for word in words {
        let (initial, rest) = word.split_at(1);
        name.extend([&initial.to_uppercase(), rest]);
    }
    name
}
