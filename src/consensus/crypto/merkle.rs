//! Inclusion proofs in RFC 6962 trees.
//!
//! rs_merkle builds such trees, but its `verify` takes spare hashes, so proofs are checked here.

use sha2::{Digest, Sha256};

use super::hash::sha256;

const MAX_STEPS: usize = 64;
pub(crate) const SIBLING_ON_LEFT: u8 = 0;
pub(crate) const SIBLING_ON_RIGHT: u8 = 1;

// A leaf and a node start with different bytes, so that no node can pass for a leaf.
const LEAF_PREFIX: u8 = 0;
const NODE_PREFIX: u8 = 1;

pub(crate) fn leaf_hash(value: &[u8]) -> [u8; 32] {
    Sha256::new()
        .chain_update([LEAF_PREFIX])
        .chain_update(value)
        .finalize()
        .into()
}

/// Both children are 32 bytes.
pub(crate) fn node_hash(left: &[u8], right: &[u8]) -> [u8; 32] {
    let mut node = [NODE_PREFIX; 65];
    node[1..33].copy_from_slice(left);
    node[33..].copy_from_slice(right);
    sha256(&node)
}

/// Whether `proof` leads from the leaf `value` to `root`.
///
/// A proof is up to 64 steps of 33 bytes, leaf first: 0 if the sibling is on the left or 1 if it is
/// on the right, then the sibling. Any other shape proves nothing.
pub fn verify_merkle(root: &[u8], proof: &[u8], value: &[u8]) -> bool {
    let (steps, spare) = proof.as_chunks::<33>();
    if !spare.is_empty() || steps.len() > MAX_STEPS {
        return false;
    }
    let mut hash = leaf_hash(value);
    for [side, sibling @ ..] in steps {
        hash = match *side {
            SIBLING_ON_LEFT => node_hash(sibling, &hash),
            SIBLING_ON_RIGHT => node_hash(&hash, sibling),
            _ => return false,
        };
    }
    hash == root
}
