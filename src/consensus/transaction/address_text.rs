//! Addresses as text: the bech32m (BIP 350) of their 32 bytes, with no version symbol.

use alloc::string::String;
use core::{error::Error, fmt};

use bech32::{Bech32m, ByteIterExt, Fe32IterExt, primitives::decode::UncheckedHrpstring};

use super::{address::Address, chain::Chain};

/// 256 bits and 4 of padding, at 5 bits a symbol.
const DATA_SYMBOLS: usize = 52;
const CHECKSUM_SYMBOLS: usize = 6;
/// BIP 350 promises to find mistakes only up to this length.
const MAX_TEXT_BYTES: usize = 90;

impl Address {
    /// The address as people give it to each other, in lower case.
    pub fn to_text(&self, chain: &Chain) -> String {
        let symbols = self.0.iter().copied().bytes_to_fes();
        symbols
            .with_checksum::<Bech32m>(chain.bech32_prefix())
            .chars()
            .collect()
    }

    /// Reads an address of `chain`, all in lower case or all in capitals.
    ///
    /// # Errors
    /// It is no address, is mistyped, or has another chain's prefix.
    pub fn parse(text: &str, chain: &Chain) -> Result<Self, AddressError> {
        let (address, found) = Self::parse_any(text)?;
        if found != chain.prefix() {
            let expected = chain.prefix().into();
            return Err(AddressError::OtherChain { found, expected });
        }
        Ok(address)
    }

    /// Reads an address of any chain, and gives its prefix too, in lower case.
    ///
    /// # Errors
    /// It is no address, or is mistyped.
    pub fn parse_any(text: &str) -> Result<(Self, String), AddressError> {
        let digits = text.strip_prefix("0x").unwrap_or(text);
        let is_hex = digits.len() == 64 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        // A short prefix of hex digits can make a true address look like hex, so this comes last.
        Self::parse_bech32m(text).map_err(|error| if is_hex { AddressError::Hex } else { error })
    }

    fn parse_bech32m(text: &str) -> Result<(Self, String), AddressError> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(AddressError::Malformed);
        }
        let has = |case: fn(&u8) -> bool| text.as_bytes().iter().any(case);
        if has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase) {
            return Err(AddressError::MixedCase);
        }
        let unchecked = UncheckedHrpstring::new(text).map_err(|_| AddressError::Malformed)?;
        if unchecked.data_part_ascii().len() != DATA_SYMBOLS + CHECKSUM_SYMBOLS {
            return Err(AddressError::Malformed);
        }
        let checked = unchecked
            .validate_and_remove_checksum::<Bech32m>()
            .map_err(|_| AddressError::BadChecksum)?;
        // Despite its name, this only asks that the 4 spare bits be 0. So an address has one text.
        checked
            .validate_segwit_padding()
            .map_err(|_| AddressError::Malformed)?;

        let mut bytes = [0; 32];
        for (byte, decoded) in bytes.iter_mut().zip(checked.byte_iter()) {
            *byte = decoded;
        }
        Ok((Self(bytes), checked.hrp().to_lowercase()))
    }
}

/// Why a text is not an [`Address`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AddressError {
    /// It does not have the form of an address.
    Malformed,
    /// It is 32 bytes of hex, which may be a key or its hash, to which a coin would be lost.
    Hex,
    /// It has both capitals and small letters.
    MixedCase,
    /// The checksum is not that of bech32m.
    BadChecksum,
    /// It is an address of another chain.
    #[non_exhaustive]
    OtherChain {
        /// Its prefix.
        found: String,
        /// This chain's prefix.
        expected: String,
    },
}

impl fmt::Display for AddressError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => out.write_str(
                "not an address: one is a prefix, `1`, and 58 symbols of bech32m for 32 bytes",
            ),
            Self::Hex => out.write_str(
                "an address is given as bech32m, never as hex: a coin sent to a key or its hash \
                 is lost. `tollscript address` gives the address of a key or a script",
            ),
            Self::MixedCase => out.write_str("an address is all in lower case or all in capitals"),
            Self::BadChecksum => out.write_str("the address is mistyped: its checksum is wrong"),
            Self::OtherChain { found, expected } => write!(
                out,
                "the address is for a chain with the prefix `{found}`, and this one has `{expected}`"
            ),
        }
    }
}

impl Error for AddressError {}
