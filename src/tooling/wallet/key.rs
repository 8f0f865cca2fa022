//! Ed25519 signing keys and their files.

use std::{
    error::Error,
    fmt,
    fs::{self, OpenOptions},
    io::{self, Write},
    path::Path,
    str::FromStr,
};

use ed25519_dalek::{Signer, SigningKey};

use crate::tooling::hex_text::parse_hex;

const MAGIC: &str = "tollscript-key";
const VERSION: u32 = 1;

/// A secret Ed25519 key. [`save`](Self::save) writes its file, and `parse` reads that file's text.
///
/// ```
/// use tollscript::{crypto::verify_ed25519, wallet::Key};
///
/// let key = Key::generate()?;
/// let tx_hash = [7; 32];
/// assert!(verify_ed25519(&key.sign(&tx_hash), &tx_hash, &key.public_key()));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Key(SigningKey);

impl Key {
    /// A new key from the system's random source.
    ///
    /// # Errors
    /// The system has none.
    pub fn generate() -> io::Result<Self> {
        let mut secret = [0; 32];
        getrandom::fill(&mut secret)
            .map_err(|cause| io::Error::other(format!("no random source: {cause}")))?;
        Ok(Self::from_secret(&secret))
    }

    /// The key with this secret, which RFC 8032 calls the private key.
    pub fn from_secret(secret: &[u8; 32]) -> Self {
        Self(SigningKey::from_bytes(secret))
    }

    /// What a script checks signatures against. Its SHA-256 is the default address.
    pub fn public_key(&self) -> [u8; 32] {
        self.0.verifying_key().to_bytes()
    }

    /// Signs `data`: for a spend, the transaction hash.
    pub fn sign(&self, data: &[u8]) -> [u8; 64] {
        self.0.sign(data).to_bytes()
    }

    /// Writes the key, unencrypted, to a new file. On Unix only its owner can read that; elsewhere
    /// it has its folder's permissions.
    ///
    /// # Errors
    /// `AlreadyExists` if anything is at `path`, which is left as it is; or the system's error.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.open(&path)?;
        let (secret, public) = (
            hex::encode(self.0.as_bytes()),
            hex::encode(self.public_key()),
        );
        let text = format!("{MAGIC} {VERSION}\nsecret {secret}\npublic {public}\n");
        file.write_all(text.as_bytes())
            .and_then(|()| file.sync_all())
            .inspect_err(|_| {
                // Half a key would only block the next attempt, and the write's error says more.
                let _ = fs::remove_file(&path);
            })
    }
}

impl FromStr for Key {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Self, KeyError> {
        let mut words = text.split_whitespace();
        if words.next() != Some(MAGIC) {
            return Err(KeyError::NotAKeyFile);
        }
        match words.next().and_then(|word| word.parse().ok()) {
            Some(VERSION) => {}
            Some(version) => return Err(KeyError::UnknownVersion(version)),
            None => return Err(KeyError::Damaged),
        }
        let (Some("secret"), Some(secret), Some("public"), Some(public), None) = (
            words.next(),
            words.next(),
            words.next(),
            words.next(),
            words.next(),
        ) else {
            return Err(KeyError::Damaged);
        };
        let key = Self::from_secret(&key_bytes(secret)?);
        if key.public_key() == key_bytes(public)? {
            Ok(key)
        } else {
            Err(KeyError::Damaged)
        }
    }
}

fn key_bytes(word: &str) -> Result<[u8; 32], KeyError> {
    parse_hex(word)
        .ok()
        .and_then(|bytes| bytes.try_into().ok())
        .ok_or(KeyError::Damaged)
}

/// Shows the public key only.
impl fmt::Debug for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Key")
            .field("public", &hex::encode(self.public_key()))
            .finish_non_exhaustive()
    }
}

/// Why a text is not a [`Key`]. It never quotes the text, which may hold a secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyError {
    /// It does not start as a key file does.
    NotAKeyFile,
    /// This release does not know the file's version.
    UnknownVersion(u32),
    /// A part is missing or malformed, or the secret does not give the public key.
    Damaged,
}

impl fmt::Display for KeyError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAKeyFile => write!(out, "not a key file: one starts with `{MAGIC}`"),
            Self::UnknownVersion(version) => {
                write!(
                    out,
                    "the key file has version {version}, and this release reads version {VERSION}"
                )
            }
            Self::Damaged => {
                out.write_str("the key file is damaged: it lacks a secret and its public key")
            }
        }
    }
}

impl Error for KeyError {}

#[cfg(test)]
mod tests {
    use super::*;

    fn saved(key: &Key) -> String {
        let folder = tempfile::tempdir().unwrap();
        key.save(folder.path().join("key")).unwrap();
        fs::read_to_string(folder.path().join("key")).unwrap()
    }

    #[test]
    fn a_saved_key_signs_as_before() {
        let key = Key::generate().unwrap();
        assert_eq!(
            saved(&key).parse::<Key>().unwrap().sign(b"data"),
            key.sign(b"data")
        );
        assert_ne!(key.public_key(), Key::generate().unwrap().public_key());
    }

    #[test]
    fn any_damage_is_refused() {
        let text = saved(&Key::from_secret(&[0xab; 32]));
        for length in 0..text.len() - 1 {
            assert!(text[..length].parse::<Key>().is_err(), "cut at {length}");
        }
        let refusal = |text: String| -> KeyError { text.parse::<Key>().unwrap_err() };
        assert_eq!(refusal(text.replacen("abab", "abac", 1)), KeyError::Damaged);
        assert_eq!(refusal(text.repeat(2)), KeyError::Damaged);
        assert_eq!(
            refusal(text.replace("key 1", "key 2")),
            KeyError::UnknownVersion(2)
        );
    }

    #[test]
    fn debug_hides_the_secret() {
        let shown = format!("{:?}", Key::from_secret(&[0xab; 32]));
        assert!(!shown.contains("abab") && !shown.contains("171"), "{shown}");
    }
}
