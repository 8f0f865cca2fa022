//! RFC 6962 trees, and proofs in the form that `verify_merkle` takes.

use std::fmt;

use crate::consensus::crypto::{
    merkle::{SIBLING_ON_LEFT, SIBLING_ON_RIGHT, leaf_hash, node_hash},
    sha256,
};

#[derive(Clone)]
struct Rfc6962;

impl rs_merkle::Hasher for Rfc6962 {
    type Hash = [u8; 32];

    fn hash(value: &[u8]) -> [u8; 32] {
        leaf_hash(value)
    }

    /// A node without a sibling moves up unchanged, which gives the RFC's shape.
    fn concat_and_hash(left: &[u8; 32], right: Option<&[u8; 32]>) -> [u8; 32] {
        right.map_or(*left, |right| node_hash(left, right))
    }
}

/// An RFC 6962 tree over a list of values.
///
/// ```
/// use tollscript::{crypto::verify_merkle, wallet::MerkleTree};
///
/// let tree = MerkleTree::new(["ash", "birch", "cedar"]);
/// let proof = tree.proof(1).expect("there is a second leaf");
/// assert!(verify_merkle(&tree.root(), &proof, b"birch"));
/// ```
#[derive(Clone)]
pub struct MerkleTree(rs_merkle::MerkleTree<Rfc6962>);

impl MerkleTree {
    /// The tree whose leaves are `values`, in order.
    pub fn new(values: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let leaves: Vec<[u8; 32]> = values
            .into_iter()
            .map(|value| leaf_hash(value.as_ref()))
            .collect();
        Self(rs_merkle::MerkleTree::from_leaves(&leaves))
    }

    /// What a script commits to. With no leaves it is the SHA-256 of nothing.
    pub fn root(&self) -> [u8; 32] {
        self.0.root().unwrap_or_else(|| sha256(&[]))
    }

    /// The proof for the leaf at `index`, counted from 0, if there is such a leaf.
    pub fn proof(&self, index: usize) -> Option<Vec<u8>> {
        let last = self
            .0
            .leaves_len()
            .checked_sub(1)
            .filter(|last| index <= *last)?;
        // rs_merkle gives the siblings alone. A node on the left has one unless it is its level's last.
        let sides = (0..usize::BITS).filter_map(|level| match index >> level {
            node if node % 2 == 1 => Some(SIBLING_ON_LEFT),
            node => (node < last >> level).then_some(SIBLING_ON_RIGHT),
        });
        let mut proof = Vec::new();
        for (side, sibling) in sides.zip(self.0.proof(&[index]).proof_hashes()) {
            proof.push(side);
            proof.extend(sibling);
        }
        Some(proof)
    }
}

impl fmt::Debug for MerkleTree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = hex::encode(self.root());
        out.debug_struct("MerkleTree")
            .field("leaves", &self.0.leaves_len())
            .field("root", &root)
            .finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::verify_merkle;

    fn values(count: u8) -> Vec<Vec<u8>> {
        (0..count)
            .map(|index| vec![index; usize::from(index % 5) + 1])
            .collect()
    }

    /// The RFC's recursive definition, which shares no code with the tree.
    fn defined_root(values: &[Vec<u8>]) -> [u8; 32] {
        match values {
            [] => sha256(&[]),
            [value] => sha256(&[&[0], &value[..]].concat()),
            _ => {
                let (left, right) = values.split_at(values.len().next_power_of_two() / 2);
                sha256(&[&[1][..], &defined_root(left), &defined_root(right)].concat())
            }
        }
    }

    /// `bytes` with a byte added, dropped or changed at `at`.
    fn edits(bytes: &[u8], at: usize) -> Vec<Vec<u8>> {
        let (before, after) = bytes.split_at(at);
        let mut edits = vec![[before, &[at as u8 % 2], after].concat()];
        if let Some((byte, rest)) = after.split_first() {
            edits.extend([
                [before, rest].concat(),
                [before, &[byte ^ 1], rest].concat(),
            ]);
        }
        edits
    }

    #[test]
    fn roots_follow_the_definition() {
        for count in 0..=70 {
            let tree = MerkleTree::new(values(count));
            assert_eq!(tree.root(), defined_root(&values(count)), "{count} leaves");
            assert_eq!(tree.proof(count.into()), None);
        }
    }

    #[test]
    fn every_leaf_is_proved_and_edits_fail() {
        for count in 1..=70 {
            let tree = MerkleTree::new(values(count));
            let root = tree.root();
            // Every edit in the small trees and the largest; in the others a sample that moves with the leaf.
            let stride = if count <= 9 || count == 70 { 1 } else { 13 };
            for (index, value) in values(count).iter().enumerate() {
                let proof = tree.proof(index).unwrap();
                let edited = |bytes: &[u8]| -> Vec<Vec<u8>> {
                    (index % stride..=bytes.len())
                        .step_by(stride)
                        .flat_map(|at| edits(bytes, at))
                        .collect()
                };
                assert!(
                    verify_merkle(&root, &proof, value),
                    "leaf {index} of {count}"
                );
                assert!(
                    edited(&proof)
                        .iter()
                        .all(|proof| !verify_merkle(&root, proof, value))
                );
                assert!(
                    edited(&root)
                        .iter()
                        .all(|root| !verify_merkle(root, &proof, value))
                );
                assert!(
                    edited(value)
                        .iter()
                        .all(|value| !verify_merkle(&root, &proof, value))
                );
            }
        }
    }
}
