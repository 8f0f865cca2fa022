//! The VM's values.

use std::ptr;

use tollscript::Value;

use crate::pointers::{TollscriptBytes, array};

/// A binary, or a list of values. It never changes.
pub struct TollscriptValue(pub(crate) Value);

/// A value that changes hands, or NULL.
pub(crate) fn owned(value: Value) -> Option<Box<TollscriptValue>> {
    Some(Box::new(TollscriptValue(value)))
}

/// A copy of `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_value_binary(
    bytes: TollscriptBytes,
) -> Option<Box<TollscriptValue>> {
    // SAFETY: The bytes are valid for the call, by the header's rules.
    owned(Value::binary(unsafe { bytes.get() }?))
}

/// A binary of 4 bytes.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_value_int(number: u32) -> Option<Box<TollscriptValue>> {
    owned(Value::int(number))
}

/// A binary of 8 bytes.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_value_long(number: i64) -> Option<Box<TollscriptValue>> {
    owned(Value::long(number))
}

/// The list of `count` elements. It takes them over, so do not use or free them afterwards, or
/// give one twice. If one is NULL, the others are freed and the result is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_value_list(
    elements: *const *mut TollscriptValue,
    count: usize,
) -> Option<Box<TollscriptValue>> {
    // SAFETY: The array is valid for the call, by the header's rules.
    let pointers = unsafe { array(elements, count) }?;
    let mut values = Vec::with_capacity(count);
    for pointer in pointers.iter().filter(|pointer| !pointer.is_null()) {
        // SAFETY: Every value that C has is a box of ours, and C gives this one up.
        values.push(unsafe { Box::from_raw(*pointer) }.0);
    }
    if values.len() != count {
        return None;
    }
    owned(Value::list(values))
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_value_is_list(value: Option<&TollscriptValue>) -> bool {
    value.is_some_and(|value| value.0.is_list())
}

/// The number of its bytes or elements.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_value_length(value: Option<&TollscriptValue>) -> u64 {
    value.map_or(0, |value| value.0.length())
}

/// Copies a binary's bytes to `out`. False if it is a list, or longer than `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_value_bytes(
    value: Option<&TollscriptValue>,
    out: *mut u8,
    capacity: usize,
) -> bool {
    let Some(bytes) = value.and_then(|value| value.0.as_bytes()) else {
        return false;
    };
    if bytes.is_empty() {
        return true;
    }
    if out.is_null() || bytes.len() > capacity {
        return false;
    }
    // SAFETY: `out` has room for `capacity` bytes, and C has no pointer into a value.
    unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), out, bytes.len()) };
    true
}

/// Puts a list's elements in `out`; each is then yours to free. False if it is a binary, or has
/// more than `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_value_elements(
    value: Option<&TollscriptValue>,
    out: *mut *mut TollscriptValue,
    capacity: usize,
) -> bool {
    let Some(elements) = value.and_then(|value| value.0.as_list()) else {
        return false;
    };
    let room = if out.is_null() { 0 } else { capacity };
    if tollscript_value_length(value) > room as u64 {
        return false;
    }
    for (index, element) in elements.enumerate() {
        let element = Box::into_raw(Box::new(TollscriptValue(element.clone())));
        // SAFETY: `index` is below the list's length, which is at most the room in `out`.
        unsafe { out.add(index).write(element) };
    }
    true
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_value_free(value: Option<Box<TollscriptValue>>) {
    drop(value);
}
