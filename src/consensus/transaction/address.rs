//! Addresses: what an output is locked to.

use alloc::vec::Vec;

use super::hash::{Sink, Tag};
use crate::consensus::opcode::Opcode;

/// The hash of a script and of the number of the policy that it runs under.
///
/// What `pub2addr` gives is only the hash of a key, and a coin that is sent to it is lost. So take
/// an address from people as text, with [`parse`](Self::parse), and never as hex.
///
/// ```
/// use tollscript::transaction::{Address, Chain};
///
/// let chain = Chain::new([7; 32]);
/// let address = Address::of_script(1, &[0x8d]);
/// assert!(address.0.starts_with(&[0x84, 0x2a, 0x18, 0x5f]));
/// let text = address.to_text(&chain);
/// assert!(text.starts_with("toll1"));
/// assert_eq!(Address::parse(&text, &chain), Ok(address));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub [u8; 32]);

impl Address {
    /// An output to this address makes no coin.
    pub const BURN: Self = Self([0; 32]);

    /// The address of `script` under the chain's policy with the number `policy`.
    pub fn of_script(policy: u32, script: &[u8]) -> Self {
        Self(Tag::ADDRESS.hash(|hasher| {
            hasher.put(&policy.to_be_bytes());
            hasher.put(script);
        }))
    }

    /// The address of the [`key_script`] of `public_key`.
    pub fn of_key(policy: u32, public_key: &[u8]) -> Self {
        Self::of_script(policy, &key_script(public_key))
    }
}

/// The script `tx_hash KEY verify_sig`. Its witness pushes one signature.
pub fn key_script(public_key: &[u8]) -> Vec<u8> {
    let mut script = Vec::with_capacity(public_key.len() + 7);
    script.put(&[Opcode::TxHash.byte(), Opcode::Binary.byte()]);
    script.put(&(public_key.len() as u32).to_be_bytes());
    script.put(public_key);
    script.put(&[Opcode::VerifySig.byte()]);
    script
}
