//! A chain's facts, as callbacks.

use std::{ffi::c_void, ptr};

use tollscript::{
    Answer, Context, ContextError, ErrorKind, Facts, HostCall, NodeFailure, SignatureCheck, Value,
};

use crate::{host::TollscriptHostCall, pointers::TollscriptBytes, value::TollscriptValue};

/// What a callback returns. Any number but the three below, such as 0 or -1, means that this node
/// has failed, and gives no verdict.
pub type TollscriptAnswer = i32;
/// The callback has done its job.
pub const TOLLSCRIPT_ANSWERED: TollscriptAnswer = 1;
/// No node has such a fact, host function or coin. Never say so because a disk has failed.
pub const TOLLSCRIPT_ABSENT: TollscriptAnswer = 2;
/// Every node refuses: a script is rejected as `failed`, and a transaction is `refused`.
pub const TOLLSCRIPT_REFUSED: TollscriptAnswer = 3;

/// Writes 32 bytes to `out`.
pub type TollscriptDigestCallback =
    Option<unsafe extern "C" fn(user: *mut c_void, out: *mut u8) -> TollscriptAnswer>;

/// Puts a new binary in `out`, which the library takes over.
pub type TollscriptLookupCallback = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        name: TollscriptBytes,
        out: *mut *mut TollscriptValue,
    ) -> TollscriptAnswer,
>;

/// The facts of a chain and of one spend. Start from zeros, and set those that your chain has: a
/// script that asks for another is rejected as `unavailable`. Every node must give the same answers.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct TollscriptContext {
    /// Given to each callback.
    pub user: *mut c_void,
    pub height: Option<unsafe extern "C" fn(user: *mut c_void, out: *mut u32) -> TollscriptAnswer>,
    pub total_coins:
        Option<unsafe extern "C" fn(user: *mut c_void, out: *mut u64) -> TollscriptAnswer>,
    pub slash: Option<unsafe extern "C" fn(user: *mut c_void, out: *mut bool) -> TollscriptAnswer>,
    pub oracle_root: TollscriptDigestCallback,
    pub accounts_root: TollscriptDigestCallback,
    pub channels_root: TollscriptDigestCallback,
    /// What a spender signs.
    pub tx_hash: TollscriptDigestCallback,
    /// Puts a new value in `out`, which the library takes over.
    pub tx_field: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            number: u32,
            out: *mut *mut TollscriptValue,
        ) -> TollscriptAnswer,
    >,
    /// Puts a new binary in `out`, which the library takes over.
    pub caller: Option<
        unsafe extern "C" fn(user: *mut c_void, out: *mut *mut TollscriptValue) -> TollscriptAnswer,
    >,
    pub address_of_id: TollscriptLookupCallback,
    /// If NULL, a key's address is its SHA-256.
    pub address_of_key: TollscriptLookupCallback,
    /// If NULL, the policy's scheme judges, and only then are signatures batched and cached.
    pub check_signature: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            signature: TollscriptBytes,
            data: TollscriptBytes,
            key: TollscriptBytes,
            is_valid: *mut bool,
        ) -> TollscriptAnswer,
    >,
    /// If NULL, the tree is RFC 6962's.
    pub check_proof: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            root: TollscriptBytes,
            proof: TollscriptBytes,
            value: TollscriptBytes,
            is_valid: *mut bool,
        ) -> TollscriptAnswer,
    >,
    pub host: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            number: u32,
            call: *mut TollscriptHostCall<'_, '_>,
        ) -> TollscriptAnswer,
    >,
    /// For later releases. Leave them NULL.
    pub reserved: [*mut c_void; 8],
}

/// A context whose callbacks C has vouched for.
#[derive(Clone, Copy)]
pub(crate) struct Callbacks(TollscriptContext);

impl Callbacks {
    /// Each callback of `context` must be safe to call as its type says, while this is in use.
    pub(crate) unsafe fn new(context: Option<&TollscriptContext>) -> Self {
        Self(context.copied().unwrap_or_default())
    }

    fn digest(&self, name: &str, callback: TollscriptDigestCallback) -> Answer<[u8; 32]> {
        let (callback, mut out) = (given(callback)?, [0; 32]);
        // SAFETY: `new` was promised that it writes at most 32 bytes.
        check(name, unsafe { callback(self.0.user, out.as_mut_ptr()) })?;
        Ok(out)
    }

    fn number<T: Default>(
        &self,
        name: &str,
        callback: Option<unsafe extern "C" fn(*mut c_void, *mut T) -> TollscriptAnswer>,
    ) -> Answer<T> {
        let (callback, mut out) = (given(callback)?, T::default());
        // SAFETY: `new` was promised that it writes at most one `T`.
        check(name, unsafe { callback(self.0.user, &mut out) })?;
        Ok(out)
    }

    fn lookup(
        &self,
        name: &str,
        callback: TollscriptLookupCallback,
        key: &[u8],
    ) -> Answer<Vec<u8>> {
        let (callback, key) = (given(callback)?, TollscriptBytes::new(key));
        // SAFETY: `new` was promised that it only reads the key, and gives up a value or none.
        binary(name, unsafe {
            value(name, |out| callback(self.0.user, key, out))
        }?)
    }
}

fn given<F>(callback: Option<F>) -> Answer<F> {
    callback.ok_or(ContextError::UNAVAILABLE)
}

pub(crate) fn failure(name: &str, answer: TollscriptAnswer) -> NodeFailure {
    NodeFailure::new(format!("the callback `{name}` returned {answer}"))
}

fn check(name: &str, answer: TollscriptAnswer) -> Answer<()> {
    match answer {
        TOLLSCRIPT_ANSWERED => Ok(()),
        TOLLSCRIPT_ABSENT => Err(ContextError::UNAVAILABLE),
        TOLLSCRIPT_REFUSED => Err(ErrorKind::Failed.into()),
        _ => Err(failure(name, answer).into()),
    }
}

/// `ask` must leave its argument null, or put a value there that C gives up.
unsafe fn value(
    name: &str,
    ask: impl FnOnce(*mut *mut TollscriptValue) -> TollscriptAnswer,
) -> Answer<Value> {
    let mut out = ptr::null_mut();
    let answer = ask(&mut out);
    // SAFETY: Every value that C has is a box of ours. It is taken even after a failure, to free it.
    let value = (!out.is_null()).then(|| unsafe { Box::from_raw(out) }.0);
    check(name, answer)?;
    value.ok_or_else(|| ContextError::node(format!("the callback `{name}` gave no value")))
}

fn binary(name: &str, value: Value) -> Answer<Vec<u8>> {
    let bytes = value.as_bytes().map(|bytes| bytes.to_vec());
    bytes.ok_or_else(|| ContextError::node(format!("the callback `{name}` gave a list")))
}

impl Context for Callbacks {
    fn height(&self) -> Answer<u32> {
        self.number("height", self.0.height)
    }

    fn total_coins(&self) -> Answer<u64> {
        self.number("total_coins", self.0.total_coins)
    }

    fn slash(&self) -> Answer<bool> {
        self.number("slash", self.0.slash)
    }

    fn oracle_root(&self) -> Answer<[u8; 32]> {
        self.digest("oracle_root", self.0.oracle_root)
    }

    fn accounts_root(&self) -> Answer<[u8; 32]> {
        self.digest("accounts_root", self.0.accounts_root)
    }

    fn channels_root(&self) -> Answer<[u8; 32]> {
        self.digest("channels_root", self.0.channels_root)
    }

    fn tx_hash(&self) -> Answer<[u8; 32]> {
        self.digest("tx_hash", self.0.tx_hash)
    }

    fn tx_field(&self, number: u32) -> Answer<Value> {
        let callback = given(self.0.tx_field)?;
        // SAFETY: `new` was promised that it gives up a value or none.
        unsafe { value("tx_field", |out| callback(self.0.user, number, out)) }
    }

    fn caller(&self) -> Answer<Vec<u8>> {
        let callback = given(self.0.caller)?;
        // SAFETY: `new` was promised that it gives up a value or none.
        let id = unsafe { value("caller", |out| callback(self.0.user, out)) }?;
        binary("caller", id)
    }

    fn address_of_id(&self, id: &[u8]) -> Answer<Vec<u8>> {
        self.lookup("address_of_id", self.0.address_of_id, id)
    }

    fn address_of_key(&self, key: &[u8]) -> Answer<Vec<u8>> {
        match self.0.address_of_key {
            None => Facts::default().address_of_key(key),
            callback => self.lookup("address_of_key", callback, key),
        }
    }

    fn check_signature(&self, signature: &[u8], data: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        let Some(callback) = self.0.check_signature else {
            return Facts::default().check_signature(signature, data, key);
        };
        let [signature, data, key] = [signature, data, key].map(TollscriptBytes::new);
        let mut is_valid = false;
        // SAFETY: `new` was promised that it only reads the three, and writes one bool.
        let answer = unsafe { callback(self.0.user, signature, data, key, &mut is_valid) };
        check("check_signature", answer)?;
        Ok(if is_valid {
            SignatureCheck::Valid
        } else {
            SignatureCheck::Invalid
        })
    }

    fn check_proof(&self, root: &[u8], proof: &[u8], value: &[u8]) -> Answer<bool> {
        let Some(callback) = self.0.check_proof else {
            return Facts::default().check_proof(root, proof, value);
        };
        let [root, proof, value] = [root, proof, value].map(TollscriptBytes::new);
        let mut is_valid = false;
        // SAFETY: `new` was promised that it only reads the three, and writes one bool.
        let answer = unsafe { callback(self.0.user, root, proof, value, &mut is_valid) };
        check("check_proof", answer)?;
        Ok(is_valid)
    }

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        let (callback, mut call) = (given(self.0.host)?, TollscriptHostCall::new(call));
        // SAFETY: `new` was promised that it keeps no pointer to the call.
        let answer = unsafe { callback(self.0.user, number, &mut call) };
        call.finish()?;
        check("host", answer)
    }
}
