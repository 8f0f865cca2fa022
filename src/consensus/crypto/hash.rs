//! The one hash of the rules.

use sha2::{Digest, Sha256, block_api::compress256};

/// FIPS 180-4, section 5.3.3.
const INITIAL_STATE: [u32; 8] = [
    0x6a09_e667,
    0xbb67_ae85,
    0x3c6e_f372,
    0xa54f_f53a,
    0x510e_527f,
    0x9b05_688c,
    0x1f83_d9ab,
    0x5be0_cd19,
];

/// SHA-256: what `hash` computes, and what makes function ids and default addresses.
#[inline]
pub fn sha256(bytes: &[u8]) -> [u8; 32] {
    // Padding a short input here spares the general hasher's buffering. Most are a digest, a key or
    // two of them joined, and in their arms the padding is a constant.
    match bytes.len() {
        32 => of_blocks::<1>(&bytes[..32]),
        64 => of_blocks::<2>(&bytes[..64]),
        length if length < 56 => of_blocks::<1>(bytes),
        _ => Sha256::digest(bytes).into(),
    }
}

/// For `bytes` that with their padding make `BLOCKS` blocks.
#[inline(always)]
fn of_blocks<const BLOCKS: usize>(bytes: &[u8]) -> [u8; 32] {
    // The padding is a 1 bit, zeros, and the length in bits as 8 bytes.
    let mut blocks = [[0; 64]; BLOCKS];
    let padded = blocks.as_flattened_mut();
    padded[..bytes.len()].copy_from_slice(bytes);
    padded[bytes.len()] = 0x80;
    padded[64 * BLOCKS - 8..].copy_from_slice(&(8 * bytes.len() as u64).to_be_bytes());

    let mut state = INITIAL_STATE;
    compress256(&mut state, &blocks);
    digest_of_state(state)
}

/// The digest, from the state after the last block.
#[inline(always)]
pub(crate) fn digest_of_state(state: [u32; 8]) -> [u8; 32] {
    let mut digest = [0; 32];
    for (bytes, word) in digest.as_chunks_mut().0.iter_mut().zip(state) {
        *bytes = word.to_be_bytes();
    }
    digest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_agrees_with_the_general_hasher() {
        let bytes: [u8; 130] = core::array::from_fn(|index| (index * 37) as u8);
        for length in 0..=bytes.len() {
            assert_eq!(sha256(&bytes[..length]), *Sha256::digest(&bytes[..length]));
        }
    }
}
