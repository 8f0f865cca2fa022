//! What [`check`](super::check()) is told, and what it refuses.

use std::{error::Error, fmt};

use super::values::DIGEST_BYTES;
use crate::consensus::{
    context::Facts,
    error::Rejection,
    policy::{Policy, PolicyError},
    value::{CELL_RAM, Value},
};

/// What is stated of the spends that [`check`](super::check()) reasons about. Start from the default and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// By default, the strictest preset that allows the script.
    pub policy: Option<Policy>,
    /// A witness's bytecode. It shows the bodies of hidden functions and the preimages of digests.
    /// Its other values do not matter, so a signature in it may be any 64 bytes.
    pub witness: Option<Vec<u8>>,
    /// The longest witness that the bounds cover. By default the length of `witness` or, without
    /// one, all that the policy allows.
    pub witness_bytes: Option<u64>,
    /// The largest answer to `id_of_caller`, `id2addr`, `pub2addr` or `tx_field` whose size the
    /// script leaves open: a binary of this many bytes, or a list of 16 more in RAM. By default 256.
    pub answer_bytes: u64,
    /// Set it if the context checks signatures by a scheme whose sizes are not Ed25519's.
    pub own_signature_scheme: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            policy: None,
            witness: None,
            witness_bytes: None,
            answer_bytes: 256,
            own_signature_scheme: false,
        }
    }
}

impl Options {
    /// Sets `answer_bytes` to the size of the largest answer that `facts` can give.
    pub fn cover_answers_of(&mut self, facts: &Facts) {
        let binaries = facts
            .caller
            .iter()
            .chain(facts.addresses.values())
            .map(|bytes| bytes.len() as u64);
        let size = |field: &Value| -> u64 {
            if field.is_list() {
                field.ram() - CELL_RAM
            } else {
                field.length()
            }
        };
        // A key's address is its digest.
        self.answer_bytes = binaries
            .chain(facts.fields.iter().map(size))
            .fold(DIGEST_BYTES as u64, u64::max);
    }
}

/// Why [`Options`] are refused. A fault of the script is no error: it is in the [`Report`](super::Report).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// The policy is invalid.
    Policy(PolicyError),
    /// The witness does not decode, or the policy refuses it.
    Witness(Rejection),
}

impl fmt::Display for CheckError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Policy(error) => error.fmt(out),
            Self::Witness(rejection) => rejection.fmt(out),
        }
    }
}

impl Error for CheckError {}
