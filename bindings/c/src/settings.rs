//! What a node makes once: policies, its chain's parameters and a signature cache.

use std::{
    ffi::{CStr, CString, c_char},
    ptr,
};

use tollscript::{
    Policy,
    block::SignatureCache,
    cases::{ReadError, read_chain, read_policy},
    transaction::Chain,
};

use crate::pointers::{c_string, without_panic};

/// The limits and prices of a run.
pub struct TollscriptPolicy(pub(crate) Policy);

/// The parameters of a chain that uses the standard transaction.
pub struct TollscriptChain(pub(crate) Chain);

/// Signatures that have proved valid, so that a block need not check the mempool's again.
pub struct TollscriptCache(pub(crate) SignatureCache);

/// Reads the text of a policy file, such as `{"preset": "standard"}`. If that fails it gives NULL,
/// and, unless `error` is NULL, puts a message there for `tollscript_string_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_policy_new(
    json: *const c_char,
    error: *mut *mut c_char,
) -> Option<Box<TollscriptPolicy>> {
    // SAFETY: Each pointer is null or valid, by the header's rules.
    unsafe { read(json, error, |text| read_policy(text).map(TollscriptPolicy)) }
}

/// Reads a chain's parameters, such as `{"id": "HEX"}`. It fails as `tollscript_policy_new` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_chain_new(
    json: *const c_char,
    error: *mut *mut c_char,
) -> Option<Box<TollscriptChain>> {
    // SAFETY: Each pointer is null or valid, by the header's rules.
    unsafe { read(json, error, |text| read_chain(text).map(TollscriptChain)) }
}

/// `json` is null or ends in a 0, and `error` is null or can be written.
unsafe fn read<T>(
    json: *const c_char,
    error: *mut *mut c_char,
    parse: impl FnOnce(&[u8]) -> Result<T, ReadError>,
) -> Option<Box<T>> {
    let parsed = if json.is_null() {
        Err("the JSON is NULL".into())
    } else {
        // SAFETY: It is not null, so it is a C string.
        let text = unsafe { CStr::from_ptr(json) }.to_bytes();
        without_panic(|| parse(text).map_err(|cause| cause.to_string())).flatten()
    };
    if !error.is_null() {
        let message = match &parsed {
            Ok(_) => ptr::null_mut(),
            Err(message) => c_string(message).into_raw(),
        };
        // SAFETY: It is not null, so it can be written. What it held is not read.
        unsafe { error.write(message) };
    }
    parsed.ok().map(Box::new)
}

/// A cache of about `capacity` signatures, and at most 2^24.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_cache_new(capacity: usize) -> Option<Box<TollscriptCache>> {
    without_panic(|| Box::new(TollscriptCache(SignatureCache::new(capacity)))).ok()
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_policy_free(policy: Option<Box<TollscriptPolicy>>) {
    drop(policy);
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_chain_free(chain: Option<Box<TollscriptChain>>) {
    drop(chain);
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_cache_free(cache: Option<Box<TollscriptCache>>) {
    drop(cache);
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: The only strings that C owns come from `into_raw` in `read`.
        drop(unsafe { CString::from_raw(string) });
    }
}
