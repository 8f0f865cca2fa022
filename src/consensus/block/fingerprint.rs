//! What a signature cache holds.

use core::{
    fmt::Debug,
    hash::{Hash, Hasher},
    panic::RefUnwindSafe,
};

use sha2::{Digest, Sha256};

use crate::consensus::{crypto::Signed, policy::Policy};

/// A hash of a signature, its data and key, and the scheme and rules under which it is checked.
/// So a signature that is valid under one scheme is never taken for valid under another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint([u8; 32]);

impl Fingerprint {
    pub(super) fn new(signed: Signed<'_>, policy: &Policy) -> Self {
        let mut hash = Sha256::new_with_prefix(policy.version.to_be_bytes());
        policy.scheme.hash(&mut IntoSha256(&mut hash));
        for part in [signed.signature, signed.key, signed.data] {
            // The lengths keep a byte from moving to the next part unnoticed. A part is at most
            // `max_ram` long, which fits.
            hash.update((part.len() as u32).to_be_bytes());
            hash.update(part);
        }
        Self(hash.finalize().into())
    }
}

/// Takes in all that tells one scheme from another, which includes its type. That differs between
/// builds, but a fingerprint never leaves its process.
struct IntoSha256<'a>(&'a mut Sha256);

impl Hasher for IntoSha256<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        let mut start = [0; 8];
        start.copy_from_slice(&self.0.clone().finalize()[..8]);
        u64::from_be_bytes(start)
    }
}

/// Signatures that have proved valid. It is a trait only because `SignatureCache` needs `std`.
pub(super) trait ValidSignatures: Debug + Sync + RefUnwindSafe {
    fn contains(&self, fingerprint: &Fingerprint) -> bool;
    fn insert(&self, fingerprint: &Fingerprint);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rules_and_the_borders_between_the_parts_count() {
        let policy = Policy::transaction();
        let signed = Signed::new(b"ab", b"c", b"d");
        let fingerprint = Fingerprint::new(signed, &policy);
        assert_eq!(fingerprint, Fingerprint::new(signed, &Policy::contract()));

        let moved = Signed::new(b"a", b"dc", b"b");
        assert_ne!(fingerprint, Fingerprint::new(moved, &policy));
        let later_rules = Policy {
            version: 2,
            ..policy
        };
        assert_ne!(fingerprint, Fingerprint::new(signed, &later_rules));
    }
}
