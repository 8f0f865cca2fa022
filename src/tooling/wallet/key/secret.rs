//! Signing, by the library of each built-in scheme.

use crate::crypto::Scheme;

#[derive(Clone)]
pub(super) enum Secret {
    Ed25519(ed25519_dalek::SigningKey),
    #[cfg(feature = "bip340")]
    Bip340(k256::schnorr::SigningKey),
}

impl Secret {
    pub(super) fn ed25519(bytes: &[u8; 32]) -> Self {
        Self::Ed25519(ed25519_dalek::SigningKey::from_bytes(bytes))
    }

    pub(super) fn new(scheme: Scheme, bytes: &[u8; 32]) -> Option<Self> {
        #[cfg(feature = "bip340")]
        if scheme == Scheme::BIP340 {
            let key = k256::schnorr::SigningKey::from_slice(bytes).ok()?;
            return Some(Self::Bip340(key));
        }
        (scheme == Scheme::ED25519).then(|| Self::ed25519(bytes))
    }

    pub(super) fn scheme(&self) -> Scheme {
        match self {
            Self::Ed25519(_) => Scheme::ED25519,
            #[cfg(feature = "bip340")]
            Self::Bip340(_) => Scheme::BIP340,
        }
    }

    pub(super) fn to_bytes(&self) -> [u8; 32] {
        match self {
            Self::Ed25519(key) => key.to_bytes(),
            #[cfg(feature = "bip340")]
            Self::Bip340(key) => key.to_bytes().into(),
        }
    }

    pub(super) fn public_key(&self) -> [u8; 32] {
        match self {
            Self::Ed25519(key) => key.verifying_key().to_bytes(),
            #[cfg(feature = "bip340")]
            Self::Bip340(key) => key.verifying_key().to_bytes().into(),
        }
    }

    pub(super) fn sign(&self, data: &[u8]) -> [u8; 64] {
        match self {
            Self::Ed25519(key) => ed25519_dalek::Signer::sign(key, data).to_bytes(),
            // k256's plain `sign` would hash the data first, and BIP 340 signs it as it is.
            #[cfg(feature = "bip340")]
            Self::Bip340(key) => {
                k256::schnorr::signature::hazmat::PrehashSigner::sign_prehash(key, data)
                    .expect("signing fails only if a hash comes out as 0")
                    .to_bytes()
            }
        }
    }
}
