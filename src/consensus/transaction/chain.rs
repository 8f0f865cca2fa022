//! A chain's parameters.

use alloc::collections::BTreeMap;
use core::{error::Error, fmt};

use bech32::Hrp;

use crate::consensus::{
    crypto::Scheme,
    policy::{Policy, PolicyError},
};

/// With the separator, 52 symbols and the checksum, this makes BIP 350's 90 characters.
const MAX_PREFIX_BYTES: usize = 31;

/// What a chain fixes once. All of it but the prefix is consensus.
///
/// ```
/// use tollscript::{Policy, transaction::Chain};
///
/// let mut chain = Chain::new([7; 32])
///     .with_prefix("demo")?
///     .with_policies([(1, Policy::standard(), 0), (2, Policy::contract(), 500_000)])?;
/// chain.min_amount = 100;
/// # Ok::<(), tollscript::transaction::ChainError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chain {
    /// No two chains may share it, or a signature on one is good on the other.
    pub id: [u8; 32],
    /// The most gas of a transaction. A tenth of it is the most bytes.
    pub max_gas: u64,
    /// The most gas of a block's transactions together. Keep it at `max_gas` or above, or a valid
    /// transaction may fit no block.
    pub max_block_gas: u64,
    /// The gas of each output, which pays for storing its coin.
    pub output_gas: u64,
    /// The least amount of an output that makes a coin.
    pub min_amount: u64,
    /// The most bytes of an output's data. Spending a coin hashes its data, and an input's 2,000
    /// gas pays for that only up to about the default.
    pub max_data: u64,
    /// The most bytes of a body's `extra`.
    pub max_extra: u64,
    prefix: Hrp,
    scheme: Scheme,
    /// By number, each with its first height. Each is valid, and has the chain's scheme.
    policies: BTreeMap<u32, (Policy, u32)>,
}

impl Chain {
    /// The number of the one policy that a chain has by default, [`Policy::standard`].
    pub const STANDARD_POLICY: u32 = 1;

    /// The chain `id`, with the default of every other parameter.
    pub fn new(id: [u8; 32]) -> Self {
        Self {
            id,
            max_gas: 10_000_000,
            max_block_gas: 100_000_000,
            output_gas: 10_000,
            min_amount: 1,
            max_data: 1_024,
            max_extra: 0,
            prefix: Hrp::parse_unchecked("toll"),
            scheme: Scheme::ED25519,
            policies: BTreeMap::from([(Self::STANDARD_POLICY, (Policy::standard(), 0))]),
        }
    }

    /// Sets what the chain's addresses start with, in place of `toll`.
    ///
    /// # Errors
    /// It is not 1 to 31 characters of printable ASCII without spaces or capitals.
    pub fn with_prefix(mut self, prefix: &str) -> Result<Self, ChainError> {
        let has_capitals = prefix.bytes().any(|byte| byte.is_ascii_uppercase());
        if has_capitals || prefix.len() > MAX_PREFIX_BYTES {
            return Err(ChainError::BadPrefix);
        }
        self.prefix = Hrp::parse(prefix).map_err(|_| ChainError::BadPrefix)?;
        Ok(self)
    }

    /// Sets the signature scheme of the chain, and so of each of its policies. Their
    /// `signature_gas` stays as it is: `docs/schemes.md` tells what each scheme should cost.
    #[must_use]
    pub fn with_scheme(mut self, scheme: Scheme) -> Self {
        self.scheme = scheme;
        for (policy, _) in self.policies.values_mut() {
            policy.scheme = scheme;
        }
        self
    }

    /// Replaces all policies. Each comes as its number, the policy, and the first height at which
    /// a spend may use it. A running chain may add one, but never change or withdraw one, since
    /// addresses commit to the number.
    ///
    /// # Errors
    /// A number stands twice, or a policy is invalid or names a scheme that is neither the default
    /// nor the chain's. So call [`with_scheme`](Self::with_scheme) first.
    pub fn with_policies(
        mut self,
        policies: impl IntoIterator<Item = (u32, Policy, u32)>,
    ) -> Result<Self, ChainError> {
        self.policies.clear();
        for (number, mut policy, first_height) in policies {
            if let Err(cause) = policy.validate() {
                return Err(ChainError::BadPolicy(number, cause));
            }
            if policy.scheme != Scheme::default() && policy.scheme != self.scheme {
                return Err(ChainError::OtherScheme(number));
            }
            if self.policies.contains_key(&number) {
                return Err(ChainError::RepeatedPolicy(number));
            }
            policy.scheme = self.scheme;
            self.policies.insert(number, (policy, first_height));
        }
        Ok(self)
    }

    /// What the chain's addresses start with.
    pub fn prefix(&self) -> &str {
        self.prefix.as_str()
    }

    /// The scheme of all signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The policy with this number, whatever its first height.
    pub fn policy(&self, number: u32) -> Option<&Policy> {
        self.policies.get(&number).map(|(policy, _)| policy)
    }

    /// The policy with this number, if a block at `height` may use it.
    pub fn policy_at(&self, number: u32, height: u32) -> Option<&Policy> {
        let (policy, first_height) = self.policies.get(&number)?;
        (*first_height <= height).then_some(policy)
    }

    /// Each policy's number, the policy and its first height, by rising number.
    pub fn policies(&self) -> impl Iterator<Item = (u32, &Policy, u32)> {
        self.policies
            .iter()
            .map(|(number, (policy, first_height))| (*number, policy, *first_height))
    }

    pub(super) fn bech32_prefix(&self) -> &Hrp {
        &self.prefix
    }
}

/// Why a parameter of a [`Chain`] is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChainError {
    /// The prefix cannot start an address.
    BadPrefix,
    /// The policy with this number is invalid.
    BadPolicy(u32, PolicyError),
    /// Two policies have this number.
    RepeatedPolicy(u32),
    /// The policy with this number names another signature scheme than the chain's.
    OtherScheme(u32),
}

impl fmt::Display for ChainError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadPrefix => out.write_str(
                "a prefix is 1 to 31 characters of printable ASCII, without spaces or capitals",
            ),
            Self::BadPolicy(number, cause) => write!(out, "policy {number}: {cause}"),
            Self::RepeatedPolicy(number) => write!(out, "two policies have the number {number}"),
            Self::OtherScheme(number) => {
                write!(out, "policy {number} has another scheme than the chain")
            }
        }
    }
}

impl Error for ChainError {}
