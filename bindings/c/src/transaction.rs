//! Standard transactions, and blocks of them.

use tollscript::{
    block::{SignatureCache, Verifier},
    transaction::{Chain, Transaction, Validator, block_root},
};

use crate::{
    node::{Node, TollscriptCoin, TollscriptNode},
    pointers::{TollscriptBytes, array, without_panic},
    result::{Ending, TollscriptResult, give},
    settings::TollscriptChain,
};

const NULL_BYTES: Ending = Ending::BadArgument("a transaction's bytes are NULL");

/// Judges a transaction as the first of a block. It writes nothing. Never gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_validate_transaction(
    node: Option<&TollscriptNode>,
    transaction: TollscriptBytes,
) -> Box<TollscriptResult> {
    TollscriptResult::of(|| {
        // SAFETY: The node and the bytes are valid for the call, by the header's rules.
        let (parts, bytes) = unsafe { (Parts::of(node)?, transaction.get()) };
        let transaction =
            Transaction::decode(bytes.ok_or(NULL_BYTES)?, parts.chain).map_err(Ending::Refused)?;
        let verifier = match parts.cache {
            Some(cache) => Verifier::new().fill_cache(cache),
            None => Verifier::new(),
        };
        let validity = Validator::new(parts.chain, &parts.node, parts.height)
            .rules(&parts.node)
            .verifier(verifier)
            .validate(&transaction)
            .map_err(Ending::NodeFailure)?;
        let valid = validity.into_result().map_err(Ending::Refused)?;
        Ok(Ending::Transaction(Box::new(valid)))
    })
}

/// Judges a block of `count` transactions, with their signatures in batches. It writes nothing.
/// Never gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_validate_block(
    node: Option<&TollscriptNode>,
    transactions: *const TollscriptBytes,
    count: usize,
) -> Box<TollscriptResult> {
    TollscriptResult::of(|| {
        // SAFETY: The node is valid for the call, by the header's rules.
        let parts = unsafe { Parts::of(node) }?;
        // SAFETY: So are the array and the bytes.
        let transactions = unsafe { decode_all(parts.chain, transactions, count) }?;
        let verifier = match parts.cache {
            Some(cache) => Verifier::new().read_cache(cache),
            None => Verifier::new(),
        };
        let validator = Validator::new(parts.chain, &parts.node, parts.height)
            .rules(&parts.node)
            .verifier(verifier);
        let validity = if parts.threads {
            validator.par_validate_block(&transactions)
        } else {
            validator.validate_block(&transactions)
        };
        let valid = validity.map_err(Ending::NodeFailure)?.into_result();
        Ok(Ending::Block(valid.map_err(Ending::Refused)?))
    })
}

/// Writes the 32 bytes to which a block's header commits. False if a transaction does not decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_block_root(
    chain: Option<&TollscriptChain>,
    transactions: *const TollscriptBytes,
    count: usize,
    out: *mut u8,
) -> bool {
    let root = without_panic(|| {
        // SAFETY: The array and the bytes are valid for the call, by the header's rules.
        let transactions = unsafe { decode_all(&chain?.0, transactions, count) }.ok()?;
        Some(block_root(&chain?.0, &transactions))
    });
    // SAFETY: `out` is null or has room for 32 bytes.
    unsafe { give(root.ok().flatten(), out.cast::<[u8; 32]>()) }
}

/// Sets the id and the line of the coin number `index` that the block at its height mints. False
/// if its address is all zeros, as that makes no coin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tollscript_mint(
    chain: Option<&TollscriptChain>,
    index: u32,
    coin: Option<&mut TollscriptCoin>,
) -> bool {
    let mint = || {
        let coin = coin?;
        // SAFETY: Its data is valid for the call, by the header's rules.
        let output = unsafe { coin.to_coin() }?.output;
        let minted = chain?.0.mint(coin.height, index, output)?;
        (coin.id, coin.line) = (minted.id, minted.line);
        Some(())
    };
    without_panic(mint) == Ok(Some(()))
}

/// A node's pointers, checked.
struct Parts<'a> {
    chain: &'a Chain,
    cache: Option<&'a SignatureCache>,
    node: Node<'a>,
    height: u32,
    threads: bool,
}

impl<'a> Parts<'a> {
    /// As for [`Node::new`].
    unsafe fn of(node: Option<&'a TollscriptNode>) -> Result<Self, Ending> {
        let node = node.ok_or(Ending::BadArgument("the node is NULL"))?;
        if node.coin.is_none() {
            return Err(Ending::BadArgument("the node's `coin` is NULL"));
        }
        // SAFETY: The caller's promise covers all three.
        let (chain, cache, callbacks) =
            unsafe { (node.chain.as_ref(), node.cache.as_ref(), Node::new(node)) };
        let chain = chain.ok_or(Ending::BadArgument("the node's `chain` is NULL"))?;
        Ok(Self {
            chain: &chain.0,
            cache: cache.map(|cache| &cache.0),
            node: callbacks,
            height: node.height,
            threads: node.threads,
        })
    }
}

/// The array and each of its items must be valid for the call.
unsafe fn decode_all(
    chain: &Chain,
    first: *const TollscriptBytes,
    count: usize,
) -> Result<Vec<Transaction>, Ending> {
    let mut transactions = Vec::new();
    // SAFETY: The caller's promise is the same.
    for bytes in unsafe { array(first, count) }.ok_or(NULL_BYTES)? {
        // SAFETY: Likewise.
        match Transaction::decode(unsafe { bytes.get() }.ok_or(NULL_BYTES)?, chain) {
            Ok(transaction) => transactions.push(transaction),
            Err(mut refusal) => {
                refusal.transaction = Some(transactions.len());
                return Err(Ending::Refused(refusal));
            }
        }
    }
    Ok(transactions)
}
