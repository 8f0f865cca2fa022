//! What [`check`](super::check()) is told, and what it refuses.

use std::{error::Error, fmt};

use super::values::{DIGEST_BYTES, is_standard_answer};
use crate::consensus::{
    context::Facts,
    error::Rejection,
    policy::{Policy, PolicyError},
    transaction::Field,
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
    /// Set it if the context checks signatures itself, by another scheme than the policy's. Nothing
    /// is then assumed of signatures and keys.
    pub own_signature_scheme: bool,
    /// Bytecode that defines the script's hidden functions, such as that of
    /// [`Compiled::hidden_functions`](crate::lang::Compiled::hidden_functions). It counts only
    /// without a `witness`, and what is found in it is reported as in the witness.
    pub hidden_functions: Option<Vec<u8>>,
    /// Whether `tx_field` answers as in the standard transaction. By default, whether the policy has
    /// `canonical_witness`, as the standard policy does.
    pub standard_fields: Option<bool>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            policy: None,
            witness: None,
            witness_bytes: None,
            answer_bytes: 256,
            own_signature_scheme: false,
            hidden_functions: None,
            standard_fields: None,
        }
    }
}

impl Options {
    /// Sets `answer_bytes` to the size of the largest answer that `facts` can give. If they have a
    /// field that no standard transaction has, `standard_fields` is turned off.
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
        let fields = || facts.numbered_fields();
        // A key's address is its digest.
        let sizes = binaries.chain(fields().map(|(_, value)| size(value)));
        self.answer_bytes = sizes.fold(DIGEST_BYTES as u64, u64::max);

        let has_empty_entries_only = facts
            .empty_fields_from
            .is_none_or(|number| number >= Field::FIRST_ENTRY);
        if !has_empty_entries_only
            || fields().any(|(number, value)| !is_standard_answer(number, value))
        {
            self.standard_fields = Some(false);
        }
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
