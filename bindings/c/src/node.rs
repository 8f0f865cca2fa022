//! A node's coins and its chain's own rule, as callbacks.

use std::ffi::c_void;

use tollscript::{
    Context, NodeFailure,
    transaction::{Address, Body, Coin, Coins, Output, Rules},
};

use crate::{
    context::{
        Callbacks, TOLLSCRIPT_ABSENT, TOLLSCRIPT_ANSWERED, TOLLSCRIPT_REFUSED, TollscriptAnswer,
        TollscriptContext, failure,
    },
    pointers::TollscriptBytes,
    settings::{TollscriptCache, TollscriptChain},
};

/// An unspent output.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct TollscriptCoin {
    pub id: [u8; 32],
    pub amount: u64,
    pub address: [u8; 32],
    pub data: TollscriptBytes,
    /// That of the block which made it.
    pub height: u32,
    pub line: [u8; 32],
}

impl TollscriptCoin {
    /// It points at the data of `coin`.
    pub(crate) fn new(coin: &Coin) -> Self {
        Self {
            id: coin.id,
            amount: coin.output.amount,
            address: coin.output.address.0,
            data: TollscriptBytes::new(&coin.output.data),
            height: coin.height,
            line: coin.line,
        }
    }

    /// Its data must be valid.
    pub(crate) unsafe fn to_coin(self) -> Option<Coin> {
        let mut output = Output::new(Address(self.address), self.amount);
        // SAFETY: The caller's promise is the same.
        output.data = unsafe { self.data.get() }?.to_vec();
        Some(Coin {
            id: self.id,
            output,
            height: self.height,
            line: self.line,
        })
    }
}

/// What judges transactions. Start from zeros; `chain` and `coin` must be set.
#[repr(C)]
pub struct TollscriptNode {
    pub chain: *const TollscriptChain,
    /// That of the block which would hold the transactions.
    pub height: u32,
    /// Given to `coin` and `allows`.
    pub user: *mut c_void,
    /// Fills in the coin whose `id` is set, as the block before left it; or answers
    /// TOLLSCRIPT_ABSENT. Its data is copied as soon as this has returned.
    pub coin: Option<
        unsafe extern "C" fn(user: *mut c_void, coin: *mut TollscriptCoin) -> TollscriptAnswer,
    >,
    /// The chain's own rule, if it has one: TOLLSCRIPT_ANSWERED or TOLLSCRIPT_REFUSED.
    pub allows: Option<
        unsafe extern "C" fn(
            user: *mut c_void,
            gas: u64,
            fee: u64,
            extra: TollscriptBytes,
        ) -> TollscriptAnswer,
    >,
    /// The chain's own facts, if it has any. The height, `tx_hash` and the standard fields are
    /// not asked of it.
    pub context: *const TollscriptContext,
    /// If set, a transaction's signatures are added to it, and those in it are not checked again.
    pub cache: *const TollscriptCache,
    /// Whether a block's scripts run on a thread for each core. The callbacks of `context` are
    /// then called from several threads at once.
    pub threads: bool,
    /// For later releases. Leave them NULL.
    pub reserved: [*mut c_void; 8],
}

/// A node whose callbacks C has vouched for.
pub(crate) struct Node<'a> {
    node: &'a TollscriptNode,
    context: Callbacks,
}

// SAFETY: Other threads are used only if `threads` is set, by which C allows it for `context`.
// The library asks `coin` and `allows` on the calling thread.
unsafe impl Sync for Node<'_> {}

impl<'a> Node<'a> {
    /// Its pointers must be null or valid, and its callbacks safe to call as their types say.
    pub(crate) unsafe fn new(node: &'a TollscriptNode) -> Self {
        // SAFETY: The caller's promise covers the context.
        let context = unsafe { Callbacks::new(node.context.as_ref()) };
        Self { node, context }
    }
}

impl Coins for Node<'_> {
    fn coin(&self, id: &[u8; 32]) -> Result<Option<Coin>, NodeFailure> {
        let Some(callback) = self.node.coin else {
            return Err(NodeFailure::new("`coin` is NULL"));
        };
        let mut coin = TollscriptCoin {
            id: *id,
            amount: 0,
            address: [0; 32],
            data: TollscriptBytes::new(&[]),
            height: 0,
            line: *id,
        };
        // SAFETY: `new` was promised that it writes one coin.
        match unsafe { callback(self.node.user, &mut coin) } {
            // SAFETY: The callback has answered, so the data is valid until it is copied.
            TOLLSCRIPT_ANSWERED => match unsafe { coin.to_coin() } {
                Some(coin) if coin.id == *id => Ok(Some(coin)),
                _ => Err(NodeFailure::new("`coin` gave another id, or NULL data")),
            },
            TOLLSCRIPT_ABSENT => Ok(None),
            answer => Err(failure("coin", answer)),
        }
    }
}

impl Rules for Node<'_> {
    fn allows(&self, body: &Body, gas: u64, fee: u64) -> Result<bool, NodeFailure> {
        let Some(callback) = self.node.allows else {
            return Ok(true);
        };
        // SAFETY: `new` was promised that it only reads the bytes.
        match unsafe { callback(self.node.user, gas, fee, TollscriptBytes::new(&body.extra)) } {
            TOLLSCRIPT_ANSWERED => Ok(true),
            TOLLSCRIPT_REFUSED => Ok(false),
            answer => Err(failure("allows", answer)),
        }
    }

    fn context<'a>(&'a self, _: &'a Body, _: usize) -> impl Context {
        &self.context
    }
}
