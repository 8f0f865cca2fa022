//! Tagged hashes. Each use of SHA-256 has a tag of its own, so that no hash can stand for another.

use alloc::vec::Vec;

use sha2::{
    block_api::{Sha256VarCore, compress256},
    digest::{array::Array, block_api::Buffer},
};

use crate::consensus::crypto::hash::digest_of_state;

/// Where an encoding goes: into a buffer, or straight into a hash.
pub(super) trait Sink {
    fn put(&mut self, bytes: &[u8]);
}

impl Sink for Vec<u8> {
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

/// A tagged hash starts with t twice, where t is the SHA-256 of `tollscript/` and the tag's name.
/// That is one block, and this is SHA-256's state after it. To start from there spares a small
/// transaction over a third of its hashing.
#[derive(Clone, Copy)]
pub(super) struct Tag([u32; 8]);

impl Tag {
    pub(super) const ADDRESS: Self = Self([
        0x0d56e054, 0x95f45e85, 0xb5e6f36d, 0x9c31655f, 0x5c8eec87, 0xd72e7146, 0x8f74e9d5,
        0xe5b21c60,
    ]);
    pub(super) const ID: Self = Self([
        0x55afc2de, 0xd36c11ab, 0xa1ad9a4e, 0x14bfe7a4, 0xa052890e, 0xa870cc6f, 0xf5a129f8,
        0xe035daf9,
    ]);
    pub(super) const WHOLE: Self = Self([
        0xe903e0ab, 0x8180d9ca, 0xe86a8c87, 0x188a7c21, 0x17d4a5fc, 0x343663d8, 0x60536005,
        0x79cca88a,
    ]);
    pub(super) const COIN: Self = Self([
        0x6ac832a5, 0x74c868fd, 0xcc9028a2, 0x24e3f64f, 0xd35796fe, 0x7f5cd08b, 0x5d40418c,
        0x4ba70fe5,
    ]);
    pub(super) const MINT: Self = Self([
        0xcff66f92, 0x780e633d, 0xea521826, 0x743b5e15, 0xc873375f, 0x62d2be03, 0x26596f4c,
        0x0438638f,
    ]);
    pub(super) const SPEND: Self = Self([
        0xbe38ab0d, 0x3979806d, 0x3f1ed261, 0x9f4d1521, 0xdc4bb87e, 0x7375ccf2, 0xb1f3cd65,
        0xfaee23a2,
    ]);
    pub(super) const COINS: Self = Self([
        0x3c430baa, 0x39a06491, 0xc49ae59b, 0x3dc29db8, 0x33bdbbe6, 0x08390d02, 0xf1524e15,
        0x7dbe113c,
    ]);
    pub(super) const OUTPUTS: Self = Self([
        0xada45c70, 0xd1bbd34a, 0x3efaf19f, 0xdbe39344, 0x36e61e05, 0x026fadd8, 0x5433bce3,
        0x4da74865,
    ]);

    /// The SHA-256 of t, t and what `write` puts.
    #[inline]
    pub(super) fn hash(self, write: impl FnOnce(&mut Hasher)) -> [u8; 32] {
        let mut hasher = Hasher {
            state: self.0,
            buffer: Default::default(),
            length: 64,
        };
        write(&mut hasher);
        hasher.finish()
    }
}

/// SHA-256 from a given state, where `sha2`'s own hasher cannot start.
pub(super) struct Hasher {
    state: [u32; 8],
    /// The bytes that do not yet fill a block.
    buffer: Buffer<Sha256VarCore>,
    /// In bytes, with the tag's block.
    length: u64,
}

impl Sink for Hasher {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        self.buffer.digest_blocks(bytes, |blocks| {
            compress256(&mut self.state, Array::cast_slice_to_core(blocks));
        });
    }
}

impl Hasher {
    #[inline]
    fn finish(mut self) -> [u8; 32] {
        self.buffer.len64_padding_be(8 * self.length, |block| {
            compress256(&mut self.state, &[block.0]);
        });
        digest_of_state(self.state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::consensus::crypto::sha256;

    #[test]
    fn each_tag_gives_the_hash_of_t_twice_and_the_data() {
        let tags = [
            (Tag::ADDRESS, "tollscript/address"),
            (Tag::ID, "tollscript/id"),
            (Tag::WHOLE, "tollscript/whole"),
            (Tag::COIN, "tollscript/coin"),
            (Tag::MINT, "tollscript/mint"),
            (Tag::SPEND, "tollscript/spend"),
            (Tag::COINS, "tollscript/coins"),
            (Tag::OUTPUTS, "tollscript/outputs"),
        ];
        for (tag, name) in tags {
            let t = sha256(name.as_bytes());
            // These lengths end at every place in a block, and the pieces straddle its end.
            for length in 0..=200 {
                let data: Vec<u8> = (0..length).collect();
                let hash = tag.hash(|hasher| data.chunks(70).for_each(|piece| hasher.put(piece)));
                assert_eq!(hash, sha256(&[&t[..], &t, &data].concat()), "{name}");
            }
        }
    }
}
