//! What a call gives back.

use std::{
    ffi::{CString, c_char},
    fmt::Display,
    ptr,
};

use tollscript::{
    NodeFailure, Outcome, Rejection,
    transaction::{Changes, Refusal, ValidBlock, ValidTransaction},
};

use crate::{
    node::TollscriptCoin,
    pointers::{c_string, without_panic},
    value::{TollscriptValue, owned},
};

/// How a call ended. Only the first two are verdicts.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
#[allow(clippy::enum_variant_names, reason = "C has one namespace")]
pub enum TollscriptStatus {
    /// Every node accepts the spend, transaction or block.
    TollscriptAccepted = 1,
    /// Every node rejects it.
    TollscriptRejected,
    /// This node cannot tell. Never ban a peer or mark a block invalid for that.
    TollscriptNodeFailure,
    /// The call itself is wrong.
    TollscriptBadArgument,
}

pub(crate) enum Ending {
    Spend(Outcome),
    Transaction(Box<ValidTransaction>),
    Block(ValidBlock),
    Rejected(Rejection),
    Refused(Refusal),
    NodeFailure(NodeFailure),
    BadArgument(&'static str),
}

/// The result of verifying or validating. What it does not have is given as 0 or NULL.
pub struct TollscriptResult {
    ending: Ending,
    error: Option<CString>,
    message: Option<CString>,
}

impl TollscriptResult {
    /// Runs a whole call, whose `Err` is for an early end.
    pub(crate) fn of(call: impl FnOnce() -> Result<Ending, Ending>) -> Box<Self> {
        let ending = match without_panic(call) {
            Ok(Ok(ending) | Err(ending)) => ending,
            Err(panic) => Ending::NodeFailure(NodeFailure::new(panic)),
        };
        let (error, message): (_, Option<&dyn Display>) = match &ending {
            Ending::Spend(_) | Ending::Transaction(_) | Ending::Block(_) => (None, None),
            Ending::Rejected(why) => (Some(why.kind.name()), Some(why)),
            Ending::Refused(why) => (Some(why.kind.name()), Some(why)),
            Ending::NodeFailure(why) => (None, Some(why)),
            Ending::BadArgument(why) => (None, Some(why)),
        };
        Box::new(Self {
            error: error.map(c_string),
            message: message.map(|message| c_string(&message.to_string())),
            ending,
        })
    }
}

fn ending(result: Option<&TollscriptResult>) -> &Ending {
    result.map_or(&Ending::BadArgument("NULL"), |result| &result.ending)
}

fn changes(result: Option<&TollscriptResult>) -> Option<&Changes> {
    match ending(result) {
        Ending::Transaction(valid) => Some(&valid.changes),
        Ending::Block(valid) => Some(&valid.changes),
        _ => None,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_status(result: Option<&TollscriptResult>) -> TollscriptStatus {
    use TollscriptStatus::*;
    match ending(result) {
        Ending::Spend(_) | Ending::Transaction(_) | Ending::Block(_) => TollscriptAccepted,
        Ending::Rejected(_) | Ending::Refused(_) => TollscriptRejected,
        Ending::NodeFailure(_) => TollscriptNodeFailure,
        Ending::BadArgument(_) => TollscriptBadArgument,
    }
}

/// The name of a rejection's kind, such as "out_of_gas" or "missing_coin".
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_error(result: Option<&TollscriptResult>) -> *const c_char {
    let error = result.and_then(|result| result.error.as_ref());
    error.map_or(ptr::null(), |error| error.as_ptr())
}

/// For people: why the status is not TOLLSCRIPT_ACCEPTED.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_message(result: Option<&TollscriptResult>) -> *const c_char {
    let message = result.and_then(|result| result.message.as_ref());
    message.map_or(ptr::null(), |message| message.as_ptr())
}

/// The gas that a run used, or that a valid transaction or block has. A rejected run's is not
/// consensus.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_gas(result: Option<&TollscriptResult>) -> u64 {
    match ending(result) {
        Ending::Spend(outcome) => outcome.gas_used,
        Ending::Rejected(rejection) => rejection.gas_used,
        Ending::Transaction(valid) => valid.gas,
        Ending::Block(valid) => valid.gas,
        _ => 0,
    }
}

/// The most RAM that an accepted run had in use.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_ram_peak(result: Option<&TollscriptResult>) -> u64 {
    match ending(result) {
        Ending::Spend(outcome) => outcome.ram_peak,
        _ => 0,
    }
}

/// A value of an accepted run's final stack, where 0 is the bottom. NULL above the top.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_stack(
    result: Option<&TollscriptResult>,
    index: usize,
) -> Option<Box<TollscriptValue>> {
    match ending(result) {
        Ending::Spend(outcome) => owned(outcome.stack.get(index)?.clone()),
        _ => None,
    }
}

/// The fee of a valid transaction, or the fees of a valid block.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_fee(result: Option<&TollscriptResult>) -> u64 {
    match ending(result) {
        Ending::Transaction(valid) => valid.fee,
        Ending::Block(valid) => valid.fees,
        _ => 0,
    }
}

/// The 32 bytes of the id of a valid block's transaction, or with index 0 of a valid transaction.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_id(
    result: Option<&TollscriptResult>,
    index: usize,
) -> *const u8 {
    let id = match ending(result) {
        Ending::Transaction(valid) if index == 0 => Some(&valid.id),
        Ending::Block(valid) => valid.transactions.get(index).map(|receipt| &receipt.id),
        _ => None,
    };
    id.map_or(ptr::null(), |id| id.as_ptr())
}

/// Whether a valid transaction's scripts read anything that is not signed, so that a mempool must
/// run them again after each block.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_read_unsigned(result: Option<&TollscriptResult>) -> bool {
    matches!(ending(result), Ending::Transaction(valid) if valid.read_unsigned)
}

/// The place in its block of the transaction that is refused, or -1.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_transaction(result: Option<&TollscriptResult>) -> i64 {
    match ending(result) {
        Ending::Refused(why) => why.transaction.map_or(-1, |place| place as i64),
        _ => -1,
    }
}

/// The place of the input for which a transaction is refused, or -1.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_input(result: Option<&TollscriptResult>) -> i64 {
    match ending(result) {
        Ending::Refused(why) => why.input.map_or(-1, |place| place as i64),
        _ => -1,
    }
}

/// Gives a coin that a valid transaction or block spends, whose data lives as long as the result.
/// False past the last. Apply all of the changes, or none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_result_spent(
    result: Option<&TollscriptResult>,
    index: usize,
    out: *mut TollscriptCoin,
) -> bool {
    let coin = changes(result).and_then(|changes| changes.spent.get(index));
    // SAFETY: `out` is null or valid, by the header's rules.
    unsafe { give(coin.map(TollscriptCoin::new), out) }
}

/// Likewise, a coin that it makes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_result_created(
    result: Option<&TollscriptResult>,
    index: usize,
    out: *mut TollscriptCoin,
) -> bool {
    let coin = changes(result).and_then(|changes| changes.created.get(index));
    // SAFETY: `out` is null or valid, by the header's rules.
    unsafe { give(coin.map(TollscriptCoin::new), out) }
}

/// Whether there was both something to write and a place for it. `out` must be null or valid.
pub(crate) unsafe fn give<T>(value: Option<T>, out: *mut T) -> bool {
    match value {
        Some(value) if !out.is_null() => {
            // SAFETY: It is not null, so it can be written. What it held is not read.
            unsafe { out.write(value) };
            true
        }
        _ => false,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tollscript_result_free(result: Option<Box<TollscriptResult>>) {
    drop(result);
}
