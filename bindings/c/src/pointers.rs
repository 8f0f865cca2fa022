//! Memory that crosses the border, and panics that must not.

use std::{
    ffi::CString,
    panic::{AssertUnwindSafe, catch_unwind},
    slice,
};

/// Bytes that belong to someone else. `data` may be NULL if `length` is 0.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct TollscriptBytes {
    pub data: *const u8,
    pub length: usize,
}

impl TollscriptBytes {
    pub(crate) fn new(bytes: &[u8]) -> Self {
        Self {
            data: bytes.as_ptr(),
            length: bytes.len(),
        }
    }

    /// As for [`array`].
    pub(crate) unsafe fn get<'a>(self) -> Option<&'a [u8]> {
        // SAFETY: The caller's promise is the same.
        unsafe { array(self.data, self.length) }
    }
}

/// `None` for a pair that cannot be an array. Otherwise it must be one, and unchanged for `'a`.
pub(crate) unsafe fn array<'a, T>(first: *const T, count: usize) -> Option<&'a [T]> {
    if count == 0 {
        return Some(&[]);
    }
    if first.is_null() || std::alloc::Layout::array::<T>(count).is_err() {
        return None;
    }
    // SAFETY: It is not null nor too long for Rust, and the caller vouches for the rest.
    Some(unsafe { slice::from_raw_parts(first, count) })
}

/// Runs `work`, and gives the message of a panic in it as an error. Nothing that it may leave half
/// done is used again: it only reads what is shared, but for the cache, which stays right.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let literal = panic.downcast_ref::<&str>().copied();
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let message = literal.or(formatted).unwrap_or("a panic");
        format!("a fault in tollscript: {message}")
    })
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_its_message() {
        let caught = without_panic::<()>(|| panic!("number {}", std::hint::black_box(7)));
        assert_eq!(caught.unwrap_err(), "a fault in tollscript: number 7");
    }
}
