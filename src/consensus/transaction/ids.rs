//! The hashes that name transactions, minted coins and blocks.

use alloc::vec::Vec;

use super::{
    chain::Chain,
    encoding::Encode,
    hash::{Sink, Tag},
    parts::{Body, Coin, Output, Transaction},
};
use crate::consensus::crypto::{
    merkle::{leaf_hash, node_hash},
    sha256,
};

impl Body {
    /// The transaction's id on `chain`.
    pub fn id(&self, chain: &Chain) -> [u8; 32] {
        Tag::ID.hash(|hasher| {
            hasher.put(&chain.id);
            self.write(hasher);
        })
    }
}

impl Transaction {
    /// Its id on `chain`. That leaves out the unlocks, so no relayer can change it.
    pub fn id(&self, chain: &Chain) -> [u8; 32] {
        self.body.id(chain)
    }

    /// The hash of all its bytes, unlocks included.
    pub fn whole_hash(&self, chain: &Chain) -> [u8; 32] {
        Tag::WHOLE.hash(|hasher| {
            hasher.put(&chain.id);
            self.write(hasher);
        })
    }
}

impl Chain {
    /// The coin that the block at `block_height` mints as its number `index`, or `None` for an
    /// output to [`Address::BURN`](super::Address::BURN).
    ///
    /// When to mint and how much is the chain's rule, which must keep the sum of all coins below
    /// 2^63. Add minted coins after the block's own changes.
    ///
    /// Never use one height and index twice: the id would repeat, and an old spend could be
    /// replayed. So to make a coin wait, raise [`Coin::height`] afterwards, and not this argument.
    pub fn mint(&self, block_height: u32, index: u32, output: Output) -> Option<Coin> {
        let id = Tag::MINT.hash(|hasher| {
            hasher.put(&self.id);
            hasher.put(&block_height.to_be_bytes());
            hasher.put(&index.to_be_bytes());
            output.write(hasher);
        });
        output.makes_coin().then_some(Coin {
            id,
            output,
            height: block_height,
            line: id,
        })
    }
}

/// What a block's header commits to: the RFC 6962 root of its transactions' whole hashes.
pub fn block_root(chain: &Chain, transactions: &[Transaction]) -> [u8; 32] {
    let leaves: Vec<[u8; 32]> = transactions
        .iter()
        .map(|transaction| leaf_hash(&transaction.whole_hash(chain)))
        .collect();
    tree_root(&leaves)
}

/// Recurses only as deep as the tree is high.
fn tree_root(leaves: &[[u8; 32]]) -> [u8; 32] {
    match leaves {
        [] => sha256(&[]),
        [leaf] => *leaf,
        _ => {
            // The left side takes the largest power of two that leaves something for the right.
            let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
            node_hash(&tree_root(left), &tree_root(right))
        }
    }
}
