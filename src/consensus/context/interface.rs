//! The trait through which a chain answers its scripts.

use alloc::vec::Vec;

use super::{
    answer::{Answer, ContextError, SignatureCheck},
    host::HostCall,
};
use crate::consensus::{crypto, value::Value};

/// The facts of a chain and of one spend. Implement those that your chain has: a script that asks
/// for another is rejected as `unavailable`. Each is fetched when a script asks.
///
/// Every node must give the same answer, in a time that the opcode's price covers.
///
/// ```
/// use tollscript::{Answer, Context, Policy, verify};
///
/// struct Spend { height: u32 }
/// impl Context for Spend {
///     fn height(&self) -> Answer<u32> { Ok(self.height) }
/// }
///
/// let time_lock = [0x5c, 0x03, 100, 0x36]; // height 100 >
/// assert!(verify(&time_lock, &[], &Spend { height: 101 }, &Policy::transaction())?.is_accepted());
/// # Ok::<(), tollscript::NodeFailure>(())
/// ```
#[allow(
    unused_variables,
    reason = "the defaults ignore what an implementation reads"
)]
pub trait Context {
    /// `height`: the height of the block that holds the spend.
    fn height(&self) -> Answer<u32> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `total_coins`: the coins in existence. Above 2^63 - 1 the script gets `overflow`.
    fn total_coins(&self) -> Answer<u64> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `slash`: whether this transaction challenges a channel's close.
    fn slash(&self) -> Answer<bool> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `oracle`: the root of the oracle tree.
    fn oracle_root(&self) -> Answer<[u8; 32]> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `accounts`: the root of the accounts tree.
    fn accounts_root(&self) -> Answer<[u8; 32]> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `channels`: the root of the channels tree.
    fn channels_root(&self) -> Answer<[u8; 32]> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `id_of_caller`: the id of the account that published the transaction.
    fn caller(&self) -> Answer<Vec<u8>> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `id2addr`: the address of the account `id`.
    fn address_of_id(&self, id: &[u8]) -> Answer<Vec<u8>> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `pub2addr`: the address of a public key; by default its SHA-256.
    fn address_of_key(&self, key: &[u8]) -> Answer<Vec<u8>> {
        Ok(crypto::sha256(key).into())
    }

    /// `tx_hash`: what a spender signs. It must cover the chain's id, the coin spent and the whole
    /// transaction but for its witnesses, or signatures can be replayed.
    fn tx_hash(&self) -> Answer<[u8; 32]> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `tx_field`: the chain's own numbered facts, such as an amount, the fee or the outputs.
    fn tx_field(&self, number: u32) -> Answer<Value> {
        Err(ContextError::UNAVAILABLE)
    }

    /// `verify_sig`, for a signature that is not empty. The default leaves it to the library, which
    /// checks it by [`Policy::scheme`](crate::Policy::scheme). Only then is it batched or cached.
    /// `Valid` and `Invalid` overrule that scheme, so a wrapper that has no word of its own on a
    /// signature hands on its context's answer, and does not check it as Ed25519.
    fn check_signature(&self, signature: &[u8], data: &[u8], key: &[u8]) -> Answer<SignatureCheck> {
        Ok(SignatureCheck::Ed25519)
    }

    /// `verify_merkle`; by default [`crypto::verify_merkle`].
    fn check_proof(&self, root: &[u8], proof: &[u8], value: &[u8]) -> Answer<bool> {
        Ok(crypto::verify_merkle(root, proof, value))
    }

    /// `host`: runs the function `number`, which pops, pushes and pays through `call`. Numbers
    /// from 2^31 up belong to the standard host.
    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        Err(ContextError::UNAVAILABLE)
    }
}
