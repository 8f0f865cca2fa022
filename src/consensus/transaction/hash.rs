//! Tagged hashes. Each use of SHA-256 has a tag of its own, so that no hash can stand for another.

use alloc::vec::Vec;

use sha2::{Digest, Sha256};

/// Where an encoding goes: into a buffer, or straight into a hash.
pub(super) trait Sink {
    fn put(&mut self, bytes: &[u8]);
}

impl Sink for Vec<u8> {
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

impl Sink for Sha256 {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }
}

/// The SHA-256 of `tollscript/` and the tag's name, in two halves.
#[derive(Clone, Copy)]
pub(super) struct Tag(u128, u128);

impl Tag {
    pub(super) const ADDRESS: Self = Self(
        0xf0b96cae8d24a569f0545fdc16c28680,
        0x73872696e8c05daac5ca503c41e79209,
    );
    pub(super) const ID: Self = Self(
        0xa3be0d02036cd83fbcde0da602234014,
        0x4545a10f99ec337ef8f65eaf3bbff45e,
    );
    pub(super) const WHOLE: Self = Self(
        0x130e0602ce119a1f7cf6e71f47a2f30b,
        0xb119de4fa8c1fa6d160bea24a222d50a,
    );
    pub(super) const COIN: Self = Self(
        0x76e7cad9d41d5fb42c0b79a91f8ea455,
        0xbc67f91c52c646bd81a38370195f5736,
    );
    pub(super) const MINT: Self = Self(
        0x34a1589c774cc59fc9c41a5727619ea4,
        0xea8f123fc02be22aaeec08ca3ea054fd,
    );
    pub(super) const SPEND: Self = Self(
        0x3781fbc4e836b6a652f5b99c9349ed70,
        0x455655e1d7c3dbddfc8690a9ce8fb69f,
    );
    pub(super) const COINS: Self = Self(
        0x38b7eea30e2c32300742dc66cf4761fe,
        0x5d9060b84fbad2dee16eb337dce2d324,
    );
    pub(super) const OUTPUTS: Self = Self(
        0x0d3b586896cf00247c06cd32fc18c1b6,
        0xaf47a1c184c488f13951496f5ea03d74,
    );

    fn bytes(self) -> [u8; 32] {
        let mut bytes = [0; 32];
        bytes[..16].copy_from_slice(&self.0.to_be_bytes());
        bytes[16..].copy_from_slice(&self.1.to_be_bytes());
        bytes
    }

    /// The SHA-256 of the tag twice, and then of what `write` puts.
    #[inline]
    pub(super) fn hash(self, write: impl FnOnce(&mut Sha256)) -> [u8; 32] {
        let mut hasher = Sha256::new();
        hasher.update([self.bytes(); 2].as_flattened());
        write(&mut hasher);
        hasher.finalize().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::consensus::crypto::sha256;

    #[test]
    fn each_tag_is_the_hash_of_its_name() {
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
            assert_eq!(tag.bytes(), sha256(name.as_bytes()), "{name}");
        }
    }
}
