//! The likely mistakes that a report names.

use super::{code::Place, named::named};
use crate::consensus::error::{Part, Rejection};

named! {
    /// The kind of a [`Warning`].
    WarningKind {
        NeverAccepts "never_accepts" "no witness makes the script accept";
        UnsignedPath "unsigned_path" "a path accepts with no valid signature";
        ReplayableSignature "replayable_signature" "a signature's data does not come from `tx_hash`";
        DroppedSignature "dropped_signature" "a signature's result decides nothing";
        WitnessChosenKey "witness_chosen_key" "a signature is checked against a key that the spender chooses";
        WitnessChosenCall "witness_chosen_call" "the spender chooses the id that is called";
        DefinitionAsGuard "definition_as_guard" "the script relies on a function not being defined";
        StackUnderflow "stack_underflow" "an instruction always lacks an operand";
        UnreachableCode "unreachable_code" "no run comes to this code";
    }
}

impl WarningKind {
    /// What to do about it.
    pub const fn hint(self) -> &'static str {
        match self {
            Self::NeverAccepts => {
                "coins locked by this script are lost; trace the intended spend to see where it fails"
            }
            Self::UnsignedPath => {
                "anyone who sees such a spend can redirect it; require `tx_hash KEY verify_sig` on each path, unless the path fixes the outputs"
            }
            Self::ReplayableSignature => {
                "it is valid in any transaction; sign `tx_hash`, or data that holds it, unless it is meant as a statement, such as an oracle's"
            }
            Self::DroppedSignature => {
                "an empty signature gives 0 and no fault; follow `verify_sig` with `or_die`, or leave its flag as the result"
            }
            Self::WitnessChosenKey => {
                "anyone can sign for a key of their own; put the key in the script, or compare its hash with one there"
            }
            Self::WitnessChosenCall => {
                "the spender's function can `return` with a true value; compare the id with the allowed ones before the call"
            }
            Self::DefinitionAsGuard => {
                "a witness can define any function whose body is known; test the condition itself, with `or_die`"
            }
            Self::StackUnderflow => {
                "push the value first; `r>` and `r@` need a `>r`, as a witness cannot fill the return stack"
            }
            Self::UnreachableCode => {
                "its bytes cost gas in every spend; remove it, or mend the test or jump before it"
            }
        }
    }
}

/// A likely mistake in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What sort of mistake, with its name and hint.
    pub kind: WarningKind,
    /// In the script, or in a function of the given witness.
    pub part: Part,
    /// At which byte of that code. What concerns the final stack stands at the script's end.
    pub offset: usize,
    /// What was found, for people.
    pub message: String,
    /// Whether it is often meant: a signature over other data, beside one over `tx_hash`.
    pub is_note: bool,
}

impl Warning {
    pub(super) fn new(kind: WarningKind, place: Place, message: impl Into<String>) -> Self {
        Self {
            kind,
            part: place.part,
            offset: place.offset,
            message: message.into(),
            is_note: false,
        }
    }

    pub(super) fn refused(refusal: &Rejection) -> Self {
        let place = Place {
            part: refusal.part,
            offset: refusal.offset,
        };
        let message = format!(
            "every spend is rejected as {}: {}",
            refusal.kind,
            refusal.kind.meaning()
        );
        Self::new(WarningKind::NeverAccepts, place, message)
    }
}
