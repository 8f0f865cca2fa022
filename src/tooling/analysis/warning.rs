//! The likely mistakes that a report names.

use super::{code::Place, named::named};
use crate::consensus::error::{Part, Rejection};

named! {
    /// The kind of a [`Warning`].
    WarningKind {
        NeverAccepts "never_accepts" "no witness makes the script accept";
        UnsignedPath "unsigned_path" "a path accepts with no valid signature";
        ReplayableSignature "replayable_signature" "a signature's data does not hold `tx_hash`";
        DroppedSignature "dropped_signature" "a signature's result decides nothing";
        WitnessChosenKey "witness_chosen_key" "a signature is checked against a key that the spender chooses";
        WitnessChosenCall "witness_chosen_call" "the spender chooses the id that is called";
        DefinitionAsGuard "definition_as_guard" "the script relies on a function not being defined";
        StackUnderflow "stack_underflow" "an instruction always lacks an operand";
        UnreachableCode "unreachable_code" "no run comes to this code";
        InvalidKey "invalid_key" "a key in the script is one for which nobody, or anybody, can sign";
        DuplicateKey "duplicate_key" "one key is checked twice on a path, so its owner counts as two signers";
        KeysNotDistinct "keys_not_distinct" "two keys that the spender picks are not shown to differ, so one signer can count twice";
        KeyInTwoRoles "key_in_two_roles" "one key can give two of a path's signatures, over different messages, so its owner counts as two signers";
        DeadBranch "dead_branch" "one way through the script never accepts, though others can";
        TypeMismatch "type_mismatch" "an instruction always gets an operand of the wrong type";
        DroppedTest "dropped_test" "the flag of a comparison or a proof decides nothing";
        ConstantComparison "constant_comparison" "the sizes or types of its operands decide a comparison";
        IntWraps "int_wraps" "int arithmetic that decides the verdict can wrap";
        UncheckedJoin "unchecked_join" "two values of unchecked length are joined and then hashed or signed, so a spender can move bytes from one to the other";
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
                "it is valid in other transactions too; sign the whole of `tx_hash`, alone, joined or hashed, unless it is meant as a statement, such as an oracle's"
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
            Self::InvalidKey => {
                "get the key from its owner again, and have them prove that they can sign for it"
            }
            Self::DuplicateKey => {
                "give each signer a key of their own; look for one that was pasted twice"
            }
            Self::KeysNotDistinct => {
                "require that the keys differ, as in `First @ Second @ ==2 not or_die`; if each is meant to have an address of its own, look for one that was pasted twice"
            }
            Self::KeyInTwoRoles => {
                "give each role a key of its own, and require that keys from the witness differ"
            }
            Self::DeadBranch => {
                "whoever relies on this way is locked out; trace such a spend and mend it, or write `fail` if the way is meant to reject"
            }
            Self::TypeMismatch => {
                "whoever relies on this way is locked out; ints take `+` and `<`, longs take `add64` and `lt64`, and `widen` makes a long of an int"
            }
            Self::DroppedTest => {
                "follow it with `or_die`, or join its flag to the result with `and`"
            }
            Self::ConstantComparison => {
                "what it should block gets through, or what it should allow is locked out; compare like with like: `long 1000` with a long, a whole digest with a hash, and no int is below 0"
            }
            Self::IntWraps => {
                "bound the operands first, as in `dup 1000000 < or_die`, or `widen` them and use `add64`, `sub64` and `mul64`, which reject on overflow"
            }
            Self::UncheckedJoin => {
                "fix the length of all parts but one, as in `length 32 ==2 or_die`, or hash each part before the join"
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
    /// Whether it is often meant, as a signature over other data is beside one over `tx_hash`.
    pub is_note: bool,
    /// Another place that has a part in it, and which.
    pub(super) related: Option<(Part, usize, &'static str)>,
}

impl Warning {
    pub(super) fn new(kind: WarningKind, place: Place, message: impl Into<String>) -> Self {
        Self {
            kind,
            part: place.part,
            offset: place.offset,
            message: message.into(),
            is_note: false,
            related: None,
        }
    }

    pub(super) fn into_note(self) -> Self {
        Self {
            is_note: true,
            ..self
        }
    }

    pub(super) fn beside(self, other: Place, label: &'static str) -> Self {
        let related = (other != self.place()).then_some((other.part, other.offset, label));
        Self { related, ..self }
    }

    pub(super) fn place(&self) -> Place {
        Place {
            part: self.part,
            offset: self.offset,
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
