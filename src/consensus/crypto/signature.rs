//! What a signature scheme must provide.

use alloc::vec::Vec;
use core::{any::Any, error::Error, fmt, panic::RefUnwindSafe};

/// The operands of one `verify_sig`. A script chose all three, so each may be any bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Signed<'a> {
    /// The signature.
    pub signature: &'a [u8],
    /// What it is said to sign.
    pub data: &'a [u8],
    /// The public key that is said to have made it.
    pub key: &'a [u8],
}

impl<'a> Signed<'a> {
    /// The operands, in the order in which a script pushes them.
    pub const fn new(signature: &'a [u8], data: &'a [u8], key: &'a [u8]) -> Self {
        Self {
            signature,
            data,
            key,
        }
    }
}

/// The rules of a signature scheme. Wrap one in [`Scheme::new`](super::Scheme::new) and set
/// [`Policy::scheme`](crate::Policy::scheme) to it. `examples/own_scheme.rs` adds ECDSA.
///
/// Only [`name`](Self::name) and [`verify`](Self::verify) are required. All methods must give the
/// same answer on every node and at every call, and none may panic.
#[allow(
    unused_variables,
    reason = "the defaults ignore what an implementation reads"
)]
pub trait SignatureScheme: Any + Sync + RefUnwindSafe {
    /// What stands for these exact rules in files. Values of one type with one name count as one
    /// scheme, also in a signature cache, so other rules need another name.
    fn name(&self) -> &'static str;

    /// Whether the signature is valid. It must take no longer than the policy's `signature_gas`
    /// and the hashing of the data pay for. Nothing pays for a long signature or key, so state
    /// their sizes or refuse long ones first.
    fn verify(&self, signed: Signed<'_>) -> bool;

    /// The length of every valid signature, if all have one. No other reaches this scheme.
    fn signature_bytes(&self) -> Option<usize> {
        None
    }

    /// The length of every valid key, if all have one. No other reaches this scheme.
    fn key_bytes(&self) -> Option<usize> {
        None
    }

    /// The fewest signatures that are worth a call of [`verify_batch`](Self::verify_batch), or
    /// `None` if the scheme has no batch method.
    ///
    /// A batch that fails is checked again singly. Choose a size from which a batch takes at most
    /// 0.7 of the time of single checks, and then failing costs at most 1.7 times as much.
    fn smallest_batch(&self) -> Option<usize> {
        None
    }

    /// Whether all of `batch` are valid.
    ///
    /// `true` is final, so it must be as hard to get for a batch with an invalid signature as a
    /// forgery is. A wrong `false` only costs time.
    fn verify_batch(&self, batch: &[Signed<'_>]) -> bool {
        batch.iter().all(|signed| self.verify(*signed))
    }

    /// Whether `key` can lock a coin. Static checks ask this. No verdict depends on it.
    ///
    /// # Errors
    /// What is wrong with the key.
    fn check_key(&self, key: &[u8]) -> Result<(), KeyFault> {
        Ok(())
    }

    /// For the fuzzer: a valid signature of `data`, and then its public key, by the test key that
    /// has the number `signer`. Without this, generated spends have no valid signatures.
    fn test_signature(&self, signer: u8, data: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
        None
    }
}

/// Why a public key must not lock a coin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyFault {
    /// No signature is valid for it: it has the wrong size, or is not on the curve.
    Invalid,
    /// Anyone can sign for it.
    Weak,
}

impl fmt::Display for KeyFault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Invalid => "no signature is valid for this key",
            Self::Weak => "anyone can sign for this key",
        })
    }
}

impl Error for KeyFault {}
