//! Results, in a form that both languages can take.

use serde_json::Value as Json;
use tollscript::{Value, lang::Diagnostic};

/// A result, or a part of one.
#[derive(Debug)]
pub enum Data {
    Nothing,
    Bool(bool),
    /// A height, an index or a line: a `number` in JavaScript.
    Small(u32),
    /// Gas, RAM or an amount: a `bigint` in JavaScript.
    Large(u128),
    Text(String),
    Bytes(Vec<u8>),
    List(Vec<Data>),
    /// A value of the VM: bytes, or a list of values.
    Value(Value),
    /// The name of a type, and its fields in snake case.
    Record(&'static str, Vec<(&'static str, Data)>),
    /// The contents of one of the project's files, whose keys stay as they are.
    File(Json),
}

/// `record!(Name { field: value, … })`, where each value is anything that converts to [`Data`].
macro_rules! record {
    ($name:ident { $($field:ident: $value:expr),* $(,)? }) => {
        $crate::data::Data::Record(
            stringify!($name),
            vec![$((stringify!($field), $crate::data::Data::from($value))),*],
        )
    };
}
pub(crate) use record;

macro_rules! convert {
    ($($variant:ident: $($source:ty),*;)*) => {$($(
        impl From<$source> for Data {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

convert! {
    Bool: bool;
    Small: u32;
    Large: u64, u128;
    Text: String, &str;
    Bytes: Vec<u8>, &[u8], [u8; 32], [u8; 64];
    Value: Value;
}

/// An offset or a line of something that is in memory, and whose size is limited to far less.
impl From<usize> for Data {
    fn from(place: usize) -> Self {
        Self::Small(place.try_into().unwrap_or(u32::MAX))
    }
}

impl<T: Into<Data>> From<Option<T>> for Data {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::Nothing, Into::into)
    }
}

impl<T: Into<Data>> FromIterator<T> for Data {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl From<&Diagnostic> for Data {
    fn from(diagnostic: &Diagnostic) -> Self {
        let place = diagnostic.location();
        record!(Diagnostic {
            is_error: diagnostic.is_error(),
            code: diagnostic.code(),
            message: diagnostic.message(),
            hint: diagnostic.hint(),
            file: place.map(|place| place.file()),
            line: place.map(|place| place.line()),
            column: place.map(|place| place.column()),
            length: place.map(|place| place.text().chars().count()),
            rendered: diagnostic.render(false),
        })
    }
}
