//! A block, and its form on the wire and on disk.

use bytes::{BufMut, Bytes};
use commonware_codec::{Buf, EncodeSize, Error, Read, ReadExt, Write};
use commonware_consensus::{Heightable, types::Height};
use commonware_cryptography::{Digestible, Hasher, Sha256, sha256::Digest};
use tollscript::transaction::{Transaction, block_root};

use crate::genesis::CHAIN;

/// Gas bounds a block's bytes too, at a tenth of `max_block_gas`. This leaves room for the lengths.
pub const MAX_BLOCK_BYTES: u32 = 11_000_000;
/// Each transaction has an input, which costs 2,000 gas.
const MAX_TRANSACTIONS: usize = 50_000;

#[derive(Clone, Debug)]
pub struct Block {
    parent: Digest,
    height: u32,
    transactions: Vec<Transaction>,
    /// The same as bytes, kept since the engine asks for them several times.
    encoded: Vec<Bytes>,
}

impl Block {
    pub fn new(parent: Digest, height: u32, transactions: Vec<Transaction>) -> Self {
        let encoded = transactions.iter().map(|tx| tx.encode().into()).collect();
        Self {
            parent,
            height,
            transactions,
            encoded,
        }
    }

    pub fn genesis() -> Self {
        Self::new(Digest(CHAIN.id), 0, Vec::new())
    }

    /// Its height as scripts see it. The engine's [`Heightable::height`] has a type of its own.
    pub fn number(&self) -> u32 {
        self.height
    }

    pub fn transactions(&self) -> &[Transaction] {
        &self.transactions
    }
}

impl Digestible for Block {
    type Digest = Digest;

    /// The root is of whole hashes, so a vote is for these witnesses and no others.
    fn digest(&self) -> Digest {
        let root = block_root(&CHAIN, &self.transactions);
        Sha256::hash(&[&self.parent.0, &self.height.to_be_bytes(), &root])
    }
}

impl Heightable for Block {
    fn height(&self) -> Height {
        Height::new(self.height.into())
    }
}

impl commonware_consensus::Block for Block {
    fn parent(&self) -> Digest {
        self.parent
    }
}

impl Write for Block {
    fn write(&self, out: &mut impl BufMut) {
        self.parent.write(out);
        self.height.write(out);
        self.encoded.write(out);
    }
}

impl EncodeSize for Block {
    fn encode_size(&self) -> usize {
        self.parent.encode_size() + self.height.encode_size() + self.encoded.encode_size()
    }
}

/// The engine needs a block to have one encoding. It has, as each transaction has.
impl Read for Block {
    type Cfg = ();

    fn read_cfg(input: &mut impl Buf, _: &()) -> Result<Self, Error> {
        let parent = Digest::read(input)?;
        let height = u32::read(input)?;
        let limits = ((..=MAX_TRANSACTIONS).into(), (..).into());
        let encoded = Vec::<Bytes>::read_cfg(input, &limits)?;
        let transactions = encoded
            .iter()
            .map(|bytes| Transaction::decode(bytes, &CHAIN))
            .collect::<Result<_, _>>()
            .map_err(|refusal| Error::Invalid("Block", refusal.kind.name()))?;
        Ok(Self {
            parent,
            height,
            transactions,
            encoded,
        })
    }
}
