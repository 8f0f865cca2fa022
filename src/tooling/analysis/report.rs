//! What [`check`](super::check()) gives.

use std::fmt;

use super::{named::named, warning::Warning};
use crate::consensus::{
    error::{Part, Rejection},
    opcode::Opcode,
    policy::Policy,
    transaction::Field,
};

/// What is known of a script without running it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Each preset's word on the script, strictest first.
    pub presets: Vec<PresetCheck>,
    /// The policy that the rest of the report holds under.
    pub policy: Policy,
    /// The facts that the script, or a function of the given witness, may ask of the context.
    pub facts: Vec<FactRead>,
    /// What the witness holds, for each way in which the script may accept; fewest values first.
    pub witnesses: Vec<WitnessNeeds>,
    /// The most that an accepted spend costs, or why that is not known.
    pub bounds: Result<Bounds, NoBound>,
    /// Likely mistakes, in the order of the code.
    pub warnings: Vec<Warning>,
    /// Where the analysis stopped short. Unless this is empty, `witnesses` and `warnings` may lack
    /// entries.
    pub gaps: Vec<Gap>,
}

impl Report {
    /// Whether every path was followed, there are bounds, and each warning is only a note. This is
    /// what `check --strict` requires.
    pub fn is_clean(&self) -> bool {
        self.bounds.is_ok()
            && self.gaps.is_empty()
            && self.warnings.iter().all(|warning| warning.is_note)
    }
}

/// Whether a preset lets the script run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PresetCheck {
    /// One of [`Policy::PRESETS`].
    pub name: &'static str,
    /// The first breach; `None` if the preset allows the script.
    pub refusal: Option<Rejection>,
}

/// A fact that the script may ask of the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FactRead {
    /// The instruction that asks.
    pub opcode: Opcode,
    /// For `tx_field`, the field's number if it is fixed.
    pub field: Option<u32>,
    /// The code that asks first: the script, or a function of the given witness.
    pub part: Part,
    /// Where in that code.
    pub offset: usize,
    /// That field, if the standard transaction's fields are assumed and it is one of them.
    pub standard_field: Option<Field>,
}

/// The witness of one or more accepting paths.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WitnessNeeds {
    /// What each value is used as, in the order in which the witness pushes them. A value with no
    /// role must be there, and is never looked at.
    pub values: Vec<Vec<Role>>,
    /// How many functions the witness must define.
    pub functions: usize,
    /// No shorter witness takes these paths.
    pub least_bytes: u64,
}

named! {
    /// What a script does with a value of the witness, or with a piece of it.
    Role {
        Signature "signature" "a signature";
        PublicKey "public_key" "a public key";
        SignedData "signed_data" "signed data";
        Preimage "preimage" "hashed";
        MerkleRoot "merkle_root" "a Merkle root";
        MerkleProof "merkle_proof" "a Merkle proof";
        MerkleLeaf "merkle_leaf" "a Merkle leaf";
        FunctionId "function_id" "a function's id";
        AccountId "account_id" "an account's id";
        Condition "condition" "a condition";
        Int "int" "an int";
        Long "long" "a long";
        List "list" "a list";
        Data "data" "joined, split or combined";
        Compared "compared" "compared";
        Measured "measured" "measured";
        Result "result" "the script's result";
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Roles(u32);

impl Roles {
    pub(super) fn insert(&mut self, role: Role) {
        self.0 |= 1 << role as u32;
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub(super) fn list(self) -> Vec<Role> {
        Role::ALL
            .iter()
            .copied()
            .filter(|role| self.0 >> *role as u32 & 1 == 1)
            .collect()
    }
}

/// No spend that [`verify`](crate::verify) accepts under the report's policy costs more, if it
/// keeps to what is stated here. SHA-256 is taken to have no collisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The most `gas_used`, witness and decoding included. Never above the policy's limit.
    pub gas: u64,
    /// The most `ram_peak`. Never above the policy's limit.
    pub ram: u64,
    /// The witness's bytecode is no longer than this. It may hold anything.
    pub witness_bytes: u64,
    /// If the bounds depend on it, [`Options::answer_bytes`](super::Options::answer_bytes).
    pub answer_bytes: Option<u64>,
    /// Whether `assumes_scheme` is Ed25519, whose signatures have 64 bytes and keys 32.
    pub assumes_ed25519: bool,
    /// Whether spends that call a function which neither the script nor the given witness
    /// defines are left out.
    pub only_given_functions: bool,
    /// The name of the scheme whose sizes signatures and keys are taken to have, if any is checked.
    pub assumes_scheme: Option<&'static str>,
    /// Whether the fields that are read are taken to have the standard transaction's types.
    pub assumes_standard_fields: bool,
}

/// Why there are no [`Bounds`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoBound {
    /// The script accepts no spend.
    NeverAccepts,
    /// It accepts none with a witness of the stated size.
    #[non_exhaustive]
    WitnessTooSmall {
        /// No shorter witness is accepted.
        least_bytes: u64,
    },
    /// A path could not be followed to its end.
    Gap(Gap),
}

impl NoBound {
    /// Its stable name, as in JSON. That of a gap is its kind's.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NeverAccepts => "never_accepts",
            Self::WitnessTooSmall { .. } => "witness_too_small",
            Self::Gap(gap) => gap.kind.name(),
        }
    }
}

impl fmt::Display for NoBound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NeverAccepts => out.write_str("the script accepts no spend"),
            Self::WitnessTooSmall { least_bytes } => {
                write!(
                    out,
                    "no witness of the stated size is accepted: it takes {least_bytes} bytes or more"
                )
            }
            Self::Gap(gap) => out.write_str(gap.kind.meaning()),
        }
    }
}

impl std::error::Error for NoBound {}

/// The first place at which one kind of obstacle stopped the analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// The obstacle.
    pub kind: GapKind,
    /// In which code.
    pub part: Part,
    /// At which byte of that code.
    pub offset: usize,
}

named! {
    /// What stops the analysis short.
    GapKind {
        Loop "loop" "a loop or recursion may go on for longer than the analysis follows it";
        HostCall "host_call" "a host function may do anything to the stack and the meters";
        ChosenFunction "chosen_function" "the spender chooses which function is called";
        ComputedIndex "computed_index" "a variable's slot or a depth in the stack is known only at run time";
        TooComplex "too_complex" "the script has more paths or steps than the analysis follows";
        HiddenFunction "hidden_function" "a function is called whose body only a witness can show";
        TooManyToList "too_many_to_list" "there are more warnings or kinds of witness than a report lists";
        MergedSizes "merged_sizes" "so many paths meet that values of different types or sizes were taken as one";
    }
}
