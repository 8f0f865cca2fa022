//! Why a transaction cannot be built or signed.

use std::{error::Error, fmt};

use crate::{Rejection, crypto::Scheme, transaction::Refusal};

/// Why a [`TransactionBuilder`](super::TransactionBuilder) gives no transaction, or a
/// [`Key`](crate::wallet::Key) does not sign one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransactionError {
    /// The script or key does not give the address of the coin with this id, under any of the
    /// chain's policies.
    WrongLock([u8; 32]),
    /// The scheme's signatures vary in length, so a key coin's gas is not known. Spend it as a
    /// script, with the longest signature as its stand-in.
    UnknownSignatureLength,
    /// A setting for the last input came before any `spend_key` or `spend_script`.
    NoInput,
    /// The gas limit that was set for a key's coin is below this, which its script uses.
    KeyNeedsGas(u64),
    /// The address for change is the one that makes no coin.
    BurntChange,
    /// The coins do not cover the payments and the fee.
    #[non_exhaustive]
    TooLittle {
        /// The sum of the coins that would be spent.
        available: u128,
        /// The sum of the payments and the fee, without the gas of a script that is yet to be
        /// measured.
        needed: u128,
    },
    /// This much would be left over, and there is no address for change.
    NoChangeAddress(u128),
    /// A script rejects its witness, even with every signature taken as valid.
    #[non_exhaustive]
    Rejected {
        /// The input's place.
        input: usize,
        /// What the script said.
        rejection: Rejection,
    },
    /// Scripts that read the fee or the gas use more each time that their limits are raised.
    GasUnsettled,
    /// No block could hold the transaction.
    Invalid(Refusal),
    /// An input's coin is not in the file, so neither fee nor signing hash is known.
    MissingCoin,
    /// The key is of another signature scheme than the chain.
    #[non_exhaustive]
    OtherScheme {
        /// The key's.
        key: Scheme,
        /// The chain's.
        chain: Scheme,
    },
}

impl fmt::Display for TransactionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongLock(coin) => write!(
                out,
                "coin {} is not locked by this script or key",
                hex::encode(coin)
            ),
            Self::UnknownSignatureLength => out.write_str(
                "the scheme's signatures vary in length: spend the coin as a script, with a \
                 stand-in for the signature",
            ),
            Self::NoInput => out.write_str("a setting for an input must follow that input"),
            Self::KeyNeedsGas(gas) => write!(out, "a key's coin needs a gas limit of {gas}"),
            Self::BurntChange => {
                out.write_str("the change would be burnt: its address is all zeros")
            }
            Self::TooLittle { available, needed } => write!(
                out,
                "the payments and the fee need at least {needed}, and the coins hold {available}"
            ),
            Self::NoChangeAddress(left) => write!(
                out,
                "{left} would be left over, and there is no address for change"
            ),
            Self::Rejected { input, rejection } => write!(
                out,
                "input {input} is rejected even if its signatures are valid: {rejection}"
            ),
            Self::GasUnsettled => {
                out.write_str("a script's gas keeps growing with its limit: give the limit")
            }
            Self::Invalid(refusal) => write!(out, "the transaction would be invalid: {refusal}"),
            Self::MissingCoin => {
                out.write_str("an input's coin is missing, and a signature covers every coin")
            }
            Self::OtherScheme { key, chain } => {
                write!(out, "the key is for {key}, and the chain uses {chain}")
            }
        }
    }
}

impl Error for TransactionError {}
