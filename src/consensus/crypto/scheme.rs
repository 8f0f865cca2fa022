//! The name by which a policy chooses its signatures.

use alloc::vec::Vec;
use core::{
    any::{Any, TypeId},
    fmt,
    hash::{Hash, Hasher},
};

use super::{
    ed25519::{self, Ed25519},
    signature::{KeyFault, SignatureScheme, Signed},
};

/// A signature scheme, as [`Policy::scheme`](crate::Policy::scheme) names it. Schemes are equal if
/// they have the same type and name.
///
/// ```
/// use tollscript::{Policy, crypto::{KeyFault, Scheme}};
///
/// let scheme = Policy::transaction().scheme;
/// assert_eq!(scheme, Scheme::ED25519);
/// assert_eq!(scheme.key_bytes(), Some(32));
/// assert_eq!(scheme.check_key(&[0; 32]), Err(KeyFault::Weak));
/// ```
#[derive(Clone, Copy, Default)]
pub struct Scheme(Rules);

#[derive(Clone, Copy, Default)]
enum Rules {
    /// Set apart because the points that a failed batch has decoded serve its single checks.
    #[default]
    Ed25519,
    Other(&'static dyn SignatureScheme),
}

impl Scheme {
    /// Ed25519 under ZIP-215, named `ed25519`. It is the default.
    pub const ED25519: Self = Self(Rules::Ed25519);

    /// The Schnorr signatures on secp256k1 of BIP 340, named `bip340`.
    #[cfg(feature = "bip340")]
    pub const BIP340: Self = Self::new(&super::bip340::Bip340);

    /// The schemes that this build has.
    pub const BUILT_IN: &'static [Self] = &[
        Self::ED25519,
        #[cfg(feature = "bip340")]
        Self::BIP340,
    ];

    /// A scheme of your own.
    pub const fn new(rules: &'static dyn SignatureScheme) -> Self {
        Self(Rules::Other(rules))
    }

    /// The built-in scheme called `name`.
    pub fn from_name(name: &str) -> Option<Self> {
        let mut schemes = Self::BUILT_IN.iter().copied();
        schemes.find(|scheme| scheme.name() == name)
    }

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        self.rules().name()
    }

    /// The length of every valid signature, if all have one.
    pub fn signature_bytes(self) -> Option<usize> {
        self.rules().signature_bytes()
    }

    /// The length of every valid key, if all have one.
    pub fn key_bytes(self) -> Option<usize> {
        self.rules().key_bytes()
    }

    /// Whether `signature` is `key`'s on `data`.
    pub fn verify(self, signature: &[u8], data: &[u8], key: &[u8]) -> bool {
        let signed = Signed::new(signature, data, key);
        self.has_right_sizes(signed) && self.rules().verify(signed)
    }

    /// Whether `key` can lock a coin, as far as the scheme can tell.
    ///
    /// # Errors
    /// What is wrong with the key.
    pub fn check_key(self, key: &[u8]) -> Result<(), KeyFault> {
        if !has_size(key, self.key_bytes()) {
            return Err(KeyFault::Invalid);
        }
        self.rules().check_key(key)
    }

    pub(crate) fn has_right_sizes(self, signed: Signed<'_>) -> bool {
        has_size(signed.signature, self.signature_bytes()) && has_size(signed.key, self.key_bytes())
    }

    pub(crate) fn has_batch_method(self) -> bool {
        self.rules().smallest_batch().is_some()
    }

    /// Checks `batch` together, if it is large enough. Each entry must have the right sizes.
    pub(crate) fn check_batch<'a>(self, batch: &'a [Signed<'a>]) -> CheckedBatch<'a> {
        let smallest = self.rules().smallest_batch();
        if smallest.is_none_or(|smallest| batch.len() < smallest) {
            return CheckedBatch::Undecided(self, batch);
        }
        match self.0 {
            Rules::Ed25519 => match ed25519::check_batch(batch) {
                Ok(()) => CheckedBatch::AllValid,
                Err(equations) => CheckedBatch::Decoded(equations),
            },
            Rules::Other(rules) if rules.verify_batch(batch) => CheckedBatch::AllValid,
            Rules::Other(_) => CheckedBatch::Undecided(self, batch),
        }
    }

    /// A name is not enough: a chain may well call its own, stricter Ed25519 `ed25519`.
    fn identity(self) -> (TypeId, &'static str) {
        let rules: &dyn Any = self.rules();
        (rules.type_id(), self.name())
    }

    pub(crate) fn rules(self) -> &'static dyn SignatureScheme {
        match self.0 {
            Rules::Ed25519 => &Ed25519,
            Rules::Other(rules) => rules,
        }
    }
}

fn has_size(bytes: &[u8], size: Option<usize>) -> bool {
    size.is_none_or(|size| bytes.len() == size)
}

/// What checking a batch has shown.
pub(crate) enum CheckedBatch<'a> {
    AllValid,
    /// The batch failed, or was too small to try.
    Undecided(Scheme, &'a [Signed<'a>]),
    /// An Ed25519 batch failed. `None` stands for a signature that does not decode.
    Decoded(Vec<Option<ed25519::Equation>>),
}

impl CheckedBatch<'_> {
    /// Whether the signature at `place` is valid. Unless all are, this takes a single check.
    pub(crate) fn is_valid(&self, place: usize) -> bool {
        match self {
            Self::AllValid => true,
            Self::Undecided(scheme, batch) => scheme.rules().verify(batch[place]),
            Self::Decoded(equations) => match &equations[place] {
                Some(equation) => equation.holds(),
                None => false,
            },
        }
    }
}

impl PartialEq for Scheme {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Scheme {}

impl Hash for Scheme {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
