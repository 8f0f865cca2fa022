//! Signing keys and their files.

mod secret;

use std::{
    error::Error,
    fmt,
    fs::{self, OpenOptions},
    io::{self, Write},
    path::Path,
    str::FromStr,
};

use self::secret::Secret;
use crate::{crypto::Scheme, tooling::hex_text::parse_hex};

const MAGIC: &str = "tollscript-key";
/// An Ed25519 key is still written so, and every release can read it.
const VERSION_WITHOUT_SCHEME: u32 = 1;
const VERSION_WITH_SCHEME: u32 = 2;

/// A secret key of a built-in scheme. [`save`](Self::save) writes its file, and `parse` reads that file's text.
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
pub struct Key(Secret);

impl Key {
    /// A new Ed25519 key from the system's random source.
    ///
    /// # Errors
    /// The system has none.
    pub fn generate() -> io::Result<Self> {
        Self::generate_for(Scheme::ED25519)
    }

    /// A new key of `scheme` from the system's random source.
    ///
    /// # Errors
    /// The system has none; or `Unsupported`, if the scheme is not built in.
    pub fn generate_for(scheme: Scheme) -> io::Result<Self> {
        let mut secret = [0; 32];
        getrandom::fill(&mut secret)
            .map_err(|cause| io::Error::other(format!("no random source: {cause}")))?;
        // BIP 340 refuses one random secret in 2^127, so a refusal is the scheme's.
        Self::from_secret_for(scheme, &secret).ok_or_else(|| {
            let message = format!("the wallet has no keys of the scheme `{scheme}`");
            io::Error::new(io::ErrorKind::Unsupported, message)
        })
    }

    /// The Ed25519 key with this secret, which RFC 8032 calls the private key.
    pub fn from_secret(secret: &[u8; 32]) -> Self {
        Self(Secret::ed25519(secret))
    }

    /// The key of `scheme` with this secret. `None` if the scheme is not built in, or if it refuses
    /// the secret: BIP 340 takes a big-endian number above 0 and below the group order.
    pub fn from_secret_for(scheme: Scheme, secret: &[u8; 32]) -> Option<Self> {
        Secret::new(scheme, secret).map(Self)
    }

    /// Its secret, for a wallet that stores keys in its own way. Whoever has this can spend.
    pub fn secret(&self) -> [u8; 32] {
        self.0.to_bytes()
    }

    /// The scheme of its signatures. They are valid only under a policy that names it.
    pub fn scheme(&self) -> Scheme {
        self.0.scheme()
    }

    /// What a script checks signatures against. Its SHA-256 is what `pub2addr` gives by default.
    pub fn public_key(&self) -> [u8; 32] {
        self.0.public_key()
    }

    /// Signs `data`: for a spend, the transaction hash. The same data gets the same signature.
    pub fn sign(&self, data: &[u8]) -> [u8; 64] {
        self.0.sign(data)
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
        file.write_all(self.file_text().as_bytes())
            .and_then(|()| file.sync_all())
            .inspect_err(|_| {
                // Half a key would only block the next attempt, and the write's error says more.
                let _ = fs::remove_file(&path);
            })
    }

    fn file_text(&self) -> String {
        let head = match self.scheme() {
            scheme if scheme == Scheme::ED25519 => format!("{MAGIC} {VERSION_WITHOUT_SCHEME}"),
            scheme => format!("{MAGIC} {VERSION_WITH_SCHEME}\nscheme {scheme}"),
        };
        let secret = hex::encode(self.0.to_bytes());
        let public = hex::encode(self.public_key());
        format!("{head}\nsecret {secret}\npublic {public}\n")
    }
}

impl FromStr for Key {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Self, KeyError> {
        let mut words = text.split_whitespace();
        if words.next() != Some(MAGIC) {
            return Err(KeyError::NotAKeyFile);
        }
        let scheme = match words.next().and_then(|word| word.parse().ok()) {
            Some(VERSION_WITHOUT_SCHEME) => Scheme::ED25519,
            Some(VERSION_WITH_SCHEME) => match (words.next(), words.next()) {
                (Some("scheme"), Some(name)) => {
                    Scheme::from_name(name).ok_or(KeyError::UnknownScheme)?
                }
                _ => return Err(KeyError::Damaged),
            },
            Some(version) => return Err(KeyError::UnknownVersion(version)),
            None => return Err(KeyError::Damaged),
        };
        let (Some("secret"), Some(secret), Some("public"), Some(public), None) = (
            words.next(),
            words.next(),
            words.next(),
            words.next(),
            words.next(),
        ) else {
            return Err(KeyError::Damaged);
        };
        let key = Self::from_secret_for(scheme, &key_bytes(secret)?).ok_or(KeyError::Damaged)?;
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
    /// The key is of a signature scheme that this build lacks.
    UnknownScheme,
}

impl fmt::Display for KeyError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAKeyFile => write!(out, "not a key file: one starts with `{MAGIC}`"),
            Self::UnknownVersion(version) => {
                write!(
                    out,
                    "the key file has version {version}, and this release reads up to version {VERSION_WITH_SCHEME}"
                )
            }
            Self::Damaged => {
                out.write_str("the key file is damaged: it lacks a secret and its public key")
            }
            Self::UnknownScheme => {
                out.write_str("the key is of a signature scheme that this build lacks")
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
            refusal(text.replace("key 1", "key 3")),
            KeyError::UnknownVersion(3)
        );
    }

    #[cfg(feature = "bip340")]
    #[test]
    fn a_bip340_key_keeps_its_scheme() {
        let key = Key::generate_for(Scheme::BIP340).unwrap();
        let text = saved(&key);
        let opened: Key = text.replace('\n', "\r\n").parse().unwrap();
        assert_eq!(opened.scheme(), Scheme::BIP340);
        assert!(Scheme::BIP340.verify(&opened.sign(b"data"), b"data", &key.public_key()));

        let refusal = |text: String| -> KeyError { text.parse::<Key>().unwrap_err() };
        assert_eq!(
            refusal(text.replace("bip340", "ed25519")),
            KeyError::Damaged
        );
        assert_eq!(
            refusal(text.replace("bip340", "rsa")),
            KeyError::UnknownScheme
        );
        for out_of_range in [[0; 32], [0xff; 32]] {
            assert!(Key::from_secret_for(Scheme::BIP340, &out_of_range).is_none());
        }
    }

    #[test]
    fn debug_hides_the_secret() {
        let shown = format!("{:?}", Key::from_secret(&[0xab; 32]));
        assert!(!shown.contains("abab") && !shown.contains("171"), "{shown}");
    }
}
