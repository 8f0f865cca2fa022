//! What a spender has.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use crate::{
    consensus::crypto::sha256,
    tooling::wallet::{Key, MerkleTree},
};

/// The keys, evidence and arguments that a spender has. More than a spend needs does no harm.
#[derive(Clone, Default)]
#[must_use]
pub struct Assets {
    pub(super) path: Option<String>,
    pub(super) arguments: BTreeMap<String, String>,
    /// By their public keys.
    pub(super) keys: BTreeMap<[u8; 32], Key>,
    /// By their digests.
    pub(super) secrets: BTreeMap<[u8; 32], [u8; 32]>,
    pub(super) attestations: Vec<Vec<u8>>,
    /// By their roots.
    trees: BTreeMap<[u8; 32], Tree>,
    pub(super) expected_signers: BTreeSet<[u8; 32]>,
    pub(super) expected_secrets: BTreeSet<[u8; 32]>,
    pub(super) expected_oracles: BTreeSet<[u8; 32]>,
}

#[derive(Clone)]
struct Tree {
    tree: MerkleTree,
    /// The last index of each leaf, as no earlier one has a shorter proof.
    indexes: BTreeMap<Vec<u8>, usize>,
}

impl Assets {
    /// Nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only the path of this name. Otherwise each is tried whose arguments are all given.
    pub fn path(mut self, name: impl Into<String>) -> Self {
        self.path = Some(name.into());
        self
    }

    /// Gives an argument, as a literal of Toll such as `200` or `0xab01`.
    pub fn argument(mut self, name: impl Into<String>, literal: impl Into<String>) -> Self {
        self.arguments.insert(name.into(), literal.into());
        self
    }

    /// A key to sign with.
    pub fn key(mut self, key: Key) -> Self {
        self.keys.insert(key.public_key(), key);
        self
    }

    /// A secret, for `revealed`.
    pub fn secret(mut self, secret: [u8; 32]) -> Self {
        self.secrets.insert(sha256(&secret), secret);
        self
    }

    /// An oracle's signature, for whichever `attested` it is valid for.
    pub fn attestation(mut self, signature: impl Into<Vec<u8>>) -> Self {
        self.attestations.push(signature.into());
        self
    }

    /// All the leaves of one Merkle tree, in order, for `member`.
    pub fn leaves(mut self, leaves: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        let leaves: Vec<Vec<u8>> = leaves.into_iter().map(Into::into).collect();
        let tree = MerkleTree::new(&leaves);
        let indexes = leaves.into_iter().zip(0..).collect();
        self.trees.insert(tree.root(), Tree { tree, indexes });
        self
    }

    /// For a [plan](super::Contract::plan) alone: the holder of this public key will sign.
    pub fn expect_signer(mut self, public_key: [u8; 32]) -> Self {
        self.expected_signers.insert(public_key);
        self
    }

    /// For a plan alone: the secret of this digest will be to hand.
    pub fn expect_secret(mut self, digest: [u8; 32]) -> Self {
        self.expected_secrets.insert(digest);
        self
    }

    /// For a plan alone: this oracle will attest whatever the way needs.
    pub fn expect_attestation(mut self, oracle: [u8; 32]) -> Self {
        self.expected_oracles.insert(oracle);
        self
    }

    pub(super) fn proof(&self, root: &[u8; 32], leaf: &[u8]) -> Option<Vec<u8>> {
        let Tree { tree, indexes } = self.trees.get(root)?;
        tree.proof(*indexes.get(leaf)?)
    }
}

/// It shows no secret.
impl fmt::Debug for Assets {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Assets")
            .field("path", &self.path)
            .field("arguments", &self.arguments)
            .finish_non_exhaustive()
    }
}
